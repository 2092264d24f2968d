package dev.chord.internal.backup;

import java.io.IOException;
import java.io.Reader;

/** Shows a text one line at a time, as a reader that ends with the line. No line is held whole. */
final class LineReader extends Reader {
  private final char[] buffer = new char[8192];
  private Reader text = Reader.nullReader();
  private int position;
  private int end;
  private long number = 1;

  void open(Reader source) {
    text = source;
  }

  /** Returns the number of the current line, from 1. */
  long number() {
    return number;
  }

  /**
   * Moves from the end of a line to the next that is not blank, and returns whether there is one.
   */
  boolean nextLine() throws IOException {
    for (char last = 0; fill(); last = buffer[position++]) {
      char c = buffer[position];
      if (c == '\r' || (c == '\n' && last != '\r')) {
        number++;
      } else if (c != '\n' && c != ' ' && c != '\t') {
        return true;
      }
    }
    return false;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    int count = 0;
    if (length > 0 && fill()) {
      while (count < length
          && position < end
          && buffer[position] != '\n'
          && buffer[position] != '\r') {
        into[offset + count++] = buffer[position++];
      }
    }
    return count == 0 && length > 0 ? -1 : count;
  }

  private boolean fill() throws IOException {
    if (position == end) {
      position = 0;
      end = Math.max(0, text.read(buffer));
    }
    return position < end;
  }

  @Override
  public void close() {}
}
