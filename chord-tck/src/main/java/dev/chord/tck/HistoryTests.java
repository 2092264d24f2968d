package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.CorruptDataException;
import dev.chord.api.Delta;
import dev.chord.api.Sync;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** History is bounded as it is written, and outlives snapshots and restarts. */
abstract class HistoryTests extends ChordTopic {
  HistoryTests(StoreContract contract) {
    super(contract);
  }

  private List<Context> write(Chord writer, int versions, int textLength) {
    List<Context> written = new ArrayList<>();
    for (int i = 0; i < versions; i++) {
      String text = String.valueOf((char) ('a' + i % 26)).repeat(textLength);
      written.add(writer.set("a", Map.of("text", text)).context());
    }
    return written;
  }

  /** Asserts that the reader has the versions from {@code oldest} on, and none before. */
  private static void assertKeeps(Chord reader, List<Context> written, long oldest) {
    Context head = written.get(written.size() - 1);
    for (Context held : written.subList(0, written.size() - 1)) {
      boolean kept = held.version() >= oldest;
      assertThat(reader.get("a", held.version()))
          .isEqualTo(kept ? Optional.of(held) : Optional.empty());
      assertThat(reader.sync("a", held.revision()))
          .isEqualTo(kept ? new Sync.Changed(Delta.between(held, head)) : new Sync.Full(head));
    }
    assertThat(reader.sync("a", head.revision())).isEqualTo(new Sync.Unchanged(head.revision()));
  }

  @Test
  void theThresholdKeepsSoManyDeltasAcrossSnapshots() {
    configure(options -> options.deltaThreshold(10));

    List<Context> written = write(chord(), 40, 200);

    assertKeeps(chord(), written, 30);
    assertKeeps(other(), written, 30);
  }

  @Test
  void deltasGoAtTheirAgeAndTheHeadStays() {
    configure(options -> options.deltaTtl(MINUTE.multipliedBy(2)));
    List<Context> written = write(chord(), 3, 1);
    clock.advance(MINUTE);
    written.addAll(write(chord(), 2, 2));
    assertKeeps(other(), written, 1);

    clock.advance(MINUTE.plusMillis(1));
    assertKeeps(other(), written, 3);

    clock.advance(MINUTE);
    assertKeeps(other(), written, 5);
  }

  @Test
  void theByteBudgetDropsTheOldestDeltas() {
    // A delta holds the old text and the new, so two fit and three do not.
    configure(options -> options.historyBytes(50_000));

    List<Context> written = write(chord(), 6, 10_000);

    assertKeeps(other(), written, 4);
  }

  @Test
  void whatIsStoredStopsGrowingWithNoCleanup() {
    configure(options -> options.deltaThreshold(3));

    write(chord(), 100, 1000);

    long stored =
        store().read("a", null, deadline()).entries().stream().mapToLong(Entry::size).sum();
    assertThat(stored).as("the bytes stored after 100,000 were written").isBetween(1000L, 30_000L);
  }

  @Test
  void aSmallWriteToALargeContextSendsLittle() {
    requireBytes();
    chord().set("a", Map.of("n", 0, "text", "x".repeat(100_000)));
    Mark snapshot = Entries.head(store().read("a", null, deadline()).entries());

    for (int i = 0; i < 20; i++) {
      increment(chordOf(i), "a");
    }

    assertThat(store().read("a", null, deadline()).entries())
        .filteredOn(entry -> !entry.mark().equals(snapshot))
        .hasSizeGreaterThanOrEqualTo(20)
        .allSatisfy(entry -> assertThat(entry.size()).isLessThan(600));
  }

  @Test
  void contextsHistoryAndExpirySurviveReopening() {
    assumeTrue(contract.survivesClose(), "The data goes when the store is closed");
    List<Context> written;
    try (Store first = open(namespace);
        Chord writer = instance(first, options -> {})) {
      written = write(writer, 25, 200);
      writer.expiry().expire("a", MINUTE);
    }

    assertKeeps(chord(), written, 1);
    assertThat(chord().expiry().remaining("a")).contains(MINUTE);
    assertThat(increment(chord(), "a").version()).isEqualTo(26);
  }

  @Test
  void aContextThatCannotBeDecodedIsAnErrorThatNamesIt() {
    requireBytes();
    Entry foreign = Entry.of(new Mark(1, 1), ByteBuffer.wrap(new byte[] {-1, -1, -1}));
    store().commit(new Write.Replace("broken", null, foreign), deadline());

    assertThatThrownBy(() -> chord().get("broken"))
        .isInstanceOf(CorruptDataException.class)
        .hasMessageContaining("broken");
    assertThatThrownBy(() -> chord().mergePatch("broken", "{}"))
        .isInstanceOf(CorruptDataException.class);
    assertThat(chord().cleanup().run().failures()).isEqualTo(1);

    Entries.assertAnswers(store().read("broken", null, deadline()), null, List.of(foreign));
  }
}
