package dev.chord.internal.parse;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;

/** Holds the start of a text, so that it can be measured before it is read for its values. */
final class ReadAhead {
  /** Ends a reading of the start alone, where the text goes on. */
  static final class MoreFollows extends IOException {
    private static final long serialVersionUID = 1L;
  }

  private final Reader source;
  private final List<String> chunks = new ArrayList<>();
  private long length;
  private boolean ended;

  /** Reads to the end of the source, or until it has at least so many chars. */
  ReadAhead(Reader source, long chars) throws IOException {
    this.source = source;
    char[] buffer = new char[2048];
    while (!ended && length < chars) {
      int filled = 0;
      while (!ended && filled < buffer.length) {
        int count = source.read(buffer, filled, buffer.length - filled);
        ended = count < 0;
        filled += Math.max(count, 0);
      }
      if (filled > 0) {
        chunks.add(new String(buffer, 0, filled));
        length += filled;
      }
    }
  }

  long length() {
    return length;
  }

  /**
   * Returns a reader from the start.
   *
   * @param whole whether it goes on into the source, and lets go of what it has read
   */
  Reader reader(boolean whole) {
    return new Reader() {
      private int chunk;
      private int position;

      @Override
      public int read(char[] into, int offset, int most) throws IOException {
        if (chunk == chunks.size()) {
          if (!ended && !whole) {
            throw new MoreFollows();
          }
          return ended ? -1 : source.read(into, offset, most);
        }
        String text = chunks.get(chunk);
        int count = Math.min(most, text.length() - position);
        text.getChars(position, position + count, into, offset);
        position += count;
        if (position == text.length()) {
          chunks.set(chunk++, whole ? "" : text);
          position = 0;
        }
        return count;
      }

      @Override
      public void close() {}
    };
  }
}
