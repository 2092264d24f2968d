package dev.chord.internal.codec;

import dev.chord.api.CorruptDataException;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.OutlineState;
import dev.chord.spi.Mark;
import dev.chord.spi.Outline;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Reads what the starts of a log's first and last entry tell. No checksum covers a start alone. */
public final class OutlineDecoder {
  /** Enough of an entry for its lifetime and lineage. */
  public static final int SHORT = 64;

  /** Enough for a base's oldest time too, unless its ledger has more than about eight writers. */
  public static final int LONG = 256;

  private static final int FRAME = 17;

  private OutlineDecoder() {}

  /**
   * Returns the state.
   *
   * @param known the outline that the first entry follows, if that may be an increment
   */
  public static OutlineState read(String id, Outline outline, @Nullable OutlineState known) {
    ValueReader last = payload(id, outline.last());
    boolean books = EntryReader.kind(last) > Format.INCREMENT;
    Lifetime lifetime = EntryReader.lifetime(last);
    Mark head = mark(outline.last());

    ValueReader first = payload(id, outline.first());
    long kind = EntryReader.kind(first);
    if (kind == Format.BASE || kind == Format.BASE_2) {
      EntryReader.lifetime(first);
      first.count(Lifetime.MAX_MILLIS);
      long lineage = first.fixed();
      return new OutlineState(
          id,
          mark(outline.first()),
          head,
          lifetime,
          lineage,
          oldestTime(first),
          books || kind == Format.BASE_2);
    } else if (known == null) {
      throw first.damaged("its first entry is missing");
    }
    return new OutlineState(
        id, known.base(), head, lifetime, known.log().lineage(), known.head().insertedAt(), books);
  }

  private static Instant oldestTime(ValueReader base) {
    try {
      base.fixed();
      EntryReader.ledger(base);
      base.count(Long.MAX_VALUE);
      base.fixed();
      return Instant.ofEpochMilli(base.signed());
    } catch (CorruptDataException cutOff) {
      return Instant.ofEpochMilli(-Lifetime.MAX_MILLIS);
    }
  }

  private static ValueReader payload(String id, ByteBuffer start) {
    if (start.remaining() <= FRAME || start.get(start.position()) != 1) {
      throw new CorruptDataException(
          id, "an entry is cut short, or of a format that this release does not read");
    }
    return new ValueReader(id, start.duplicate().position(start.position() + FRAME));
  }

  private static Mark mark(ByteBuffer start) {
    return new Mark(start.getLong(start.position() + 1), start.getLong(start.position() + 9));
  }
}
