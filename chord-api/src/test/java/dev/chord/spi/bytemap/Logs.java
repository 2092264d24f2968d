package dev.chord.spi.bytemap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Makes, writes and compares entries. */
final class Logs {
  static final Deadline LATER = Deadline.after(Duration.ofHours(1));
  static final int SMALL = 40;
  static final int LARGE = 10_000;

  private Logs() {}

  static Entry after(Entry previous, int size) {
    byte[] payload = new byte[size];
    ThreadLocalRandom.current().nextBytes(payload);
    long sequence = previous == null ? 1 : previous.mark().sequence() + 1;
    return Entry.of(
        new Mark(sequence, ThreadLocalRandom.current().nextLong()), ByteBuffer.wrap(payload));
  }

  static Entry replace(Store store, String id, Entry head, int size) {
    Entry entry = after(head, size);
    Write write = new Write.Replace(id, head == null ? null : head.mark(), entry);
    assertThat(store.commit(write, LATER)).isEqualTo(Outcome.DONE);
    return entry;
  }

  static Entry append(Store store, String id, Entry head, int size) {
    Entry entry = after(head, size);
    assertThat(store.commit(new Write.Append(id, head.mark(), entry), LATER))
        .isEqualTo(Outcome.DONE);
    return entry;
  }

  static void assertHolds(Log log, Entry... expected) {
    assertHolds(log, List.of(expected));
  }

  static void assertHolds(Log log, List<Entry> expected) {
    assertThat(contents(log.entries())).isEqualTo(contents(expected));
  }

  private static List<ByteBuffer> contents(List<Entry> entries) {
    return entries.stream().map(entry -> ByteBuffer.wrap(entry.bytes())).toList();
  }
}
