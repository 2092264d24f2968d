package dev.chord.store.chronicle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.testbed.ChildJvm;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Small steps that the tests share. */
final class Support {
  static final Deadline LATER = Deadline.after(Duration.ofHours(1));
  static final Path JVM_ARGS = Path.of(System.getProperty("jvm.args.file", "../bin/jvm.args"));
  static final List<String> SHORT_LIVED = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  private Support() {}

  static String uri(Path file, String options) {
    return "chronicle:" + file.toString().replace("%", "%25") + "?" + options;
  }

  /** Prepares a short-lived JVM with the options that the scripts use. */
  static ChildJvm.Builder child(Class<?> main) {
    return WarmStart.child(main);
  }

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

  static void assertHolds(Store store, String id, Entry... expected) {
    assertThat(contents(store.read(id, null, LATER).entries()))
        .isEqualTo(contents(List.of(expected)));
  }

  private static List<ByteBuffer> contents(List<Entry> entries) {
    return entries.stream().map(entry -> ByteBuffer.wrap(entry.bytes())).toList();
  }
}
