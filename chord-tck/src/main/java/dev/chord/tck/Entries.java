package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Makes entries as the engine would, and judges a store's answers. */
final class Entries {
  private record Content(Mark mark, ByteBuffer bytes) {}

  private Entries() {}

  static Entry after(@Nullable Mark head) {
    return after(head, 24);
  }

  static Entry after(@Nullable Mark head, int payloadBytes) {
    long sequence = head == null ? 1 : head.sequence() + 1;
    return at(new Mark(sequence, ThreadLocalRandom.current().nextLong()), payloadBytes);
  }

  /** The payload is random, so it is not text in any encoding and does not compress. */
  static Entry at(Mark mark, int payloadBytes) {
    byte[] payload = new byte[payloadBytes];
    ThreadLocalRandom.current().nextBytes(payload);
    return Entry.of(mark, ByteBuffer.wrap(payload));
  }

  static Mark head(List<Entry> log) {
    assertThat(log).as("the log").isNotEmpty();
    return log.get(log.size() - 1).mark();
  }

  static void assertSame(String what, List<Entry> actual, List<Entry> expected) {
    assertThat(contents(actual)).as("%s", what).isEqualTo(contents(expected));
  }

  /** Accepts just what {@link Store#read} may answer a caller who knows a mark of this log. */
  static void assertAnswers(Log answer, @Nullable Mark known, List<Entry> log) {
    String what = "the answer to a caller who knows " + known;
    assertThat(answer.isAbsent()).as("whether %s is 'absent'", what).isEqualTo(log.isEmpty());
    int seen = log.stream().map(Entry::mark).toList().indexOf(known) + 1;
    boolean whole = answer.entries().size() == log.size();
    assertSame(what, answer.entries(), whole ? log : log.subList(seen, log.size()));
  }

  private static List<Content> contents(List<Entry> entries) {
    return entries.stream().map(e -> new Content(e.mark(), ByteBuffer.wrap(e.bytes()))).toList();
  }
}
