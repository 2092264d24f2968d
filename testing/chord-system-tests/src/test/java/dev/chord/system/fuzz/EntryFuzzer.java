package dev.chord.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.ManualClock;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.spi.bytemap.ByteMapStore;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The input is a log's tags and payloads, which get valid frames and checksums. */
class EntryFuzzer extends Target {
  private static final Deadline NEVER = Deadline.after(Duration.ofDays(1));

  private final ManualClock clock = new ManualClock(Instant.ofEpochSecond(1000));

  @Override
  List<byte[]> seeds() {
    Store store = new ByteMapStore(new HeapMap());
    try (Chord chord = Chord.builder().store(store).clock(clock).autoCleanup(false).build()) {
      chord.set("c", Json.parseObject(JsonFuzzer.DATA));
      byte[] base = logOf(store);
      chord.write("c", Edit.append("/a", Map.of("k", 1)).withTtl(Duration.ofHours(1)));
      chord.write("c", Edit.remove("/a/0").andThen(Edit.put("/b/b", "text")));
      chord.expiry().never("c");
      byte[] increments = logOf(store);
      chord.write("c", Edit.put("/long", "x".repeat(2100)));
      return List.of(base, increments, logOf(store));
    }
  }

  private static byte[] logOf(Store store) {
    return Pieces.join(
        store.read("c", null, NEVER).entries().stream()
            .map(entry -> Arrays.copyOfRange(entry.bytes(), 9, entry.bytes().length - 4))
            .toList());
  }

  @Override
  void parse(byte[] input) {
    Store store = new ByteMapStore(new HeapMap());
    Mark head = null;
    for (byte[] piece : Pieces.split(input)) {
      if (piece.length >= Long.BYTES) {
        ByteBuffer in = ByteBuffer.wrap(piece);
        Entry entry = Entry.of(new Mark(head == null ? 1 : head.sequence() + 1, in.getLong()), in);
        store.commit(
            head == null ? new Write.Replace("c", null, entry) : new Write.Append("c", head, entry),
            NEVER);
        head = entry.mark();
      }
    }
    try (Chord chord = open(store);
        Chord other = open(store)) {
      Context context = chord.get("c").orElse(null);
      if (context != null) {
        then(() -> Json.write(chord.sync("c", context.version() - 1)));
        then(() -> assertThat(Json.parse(Json.write(context.data()))).isEqualTo(context.data()));
      }
      // Large enough to make a snapshot, which encodes again all that was decoded.
      Context written = chord.write("c", Edit.put("/z", "z".repeat(5000)).orCreate()).context();
      then(() -> assertThat(other.get("c")).contains(written));
    }
  }

  /** The short timeout is for a stored claim, which a writer waits out for half of it. */
  private Chord open(Store store) {
    return Chord.builder()
        .store(store)
        .clock(clock)
        .autoCleanup(false)
        .timeout(Duration.ofMillis(20))
        .build();
  }
}
