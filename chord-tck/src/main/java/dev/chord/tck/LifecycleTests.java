package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Closing, reopening and upkeep. */
abstract class LifecycleTests extends StoreTopic {
  LifecycleTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void closingTwiceHarmsNoOtherNamespace() {
    List<Entry> log = create("a", 2);
    Store neighbour = open(namespace + "x");

    neighbour.close();
    neighbour.close();

    append("a", log);
    assertHolds("a", log);
  }

  @Test
  void closingOneStoreOfANamespaceLeavesTheOtherWorking() {
    assumeTrue(contract.opensTwice(), "A namespace cannot be opened twice");
    List<Entry> log = create("a", 2);
    Store second = open(namespace);
    assertHolds(second, "a", log);

    second.close();
    second.close();

    append("a", log);
    assertHolds("a", log);
  }

  @Test
  void logsAndDeletesSurviveReopening() {
    List<Entry> log = new ArrayList<>(List.of(Entries.after(null, 200_000)));
    log.add(Entries.after(Entries.head(log)));
    Entry gone = Entries.after(null);
    commitAndClose(
        new Write.Replace("a", null, log.get(0)),
        new Write.Append("a", log.get(0).mark(), log.get(1)),
        new Write.Replace("gone", null, gone),
        new Write.Delete("gone", gone.mark()));

    assertHolds("a", log);
    assertThat(scan(store(), "")).containsOnly("a");
    append("a", log);
    assertHolds("a", log);
  }

  /** An interrupt closes a {@link java.nio.channels.FileChannel} for all threads, for good. */
  @Test
  void anInterruptedReadOfWhatIsNotCachedLeavesTheStoreUsable() {
    List<Entry> log = new ArrayList<>(List.of(Entries.after(null, 200_000)));
    Entry bystander = Entries.after(null, 200_000);
    commitAndClose(
        new Write.Replace("a", null, log.get(0)), new Write.Replace("b", null, bystander));
    Store reopened = store();

    assertKeepsAnInterrupt(() -> assertHolds("a", log));
    assertKeepsAnInterrupt(() -> assertThat(scan(reopened, "")).containsOnly("a", "b"));

    assertHolds("b", List.of(bystander));
    append("a", log);
    assertHolds("a", log);
  }

  private static void assertKeepsAnInterrupt(Runnable read) {
    boolean kept;
    Thread.currentThread().interrupt();
    try {
      read.run();
    } catch (StoreException allowed) {
      // An interrupted read may fail, so long as later ones work.
    } finally {
      kept = Thread.interrupted();
    }
    assertThat(kept).as("the thread's interrupt status").isTrue();
  }

  private void commitAndClose(Write... writes) {
    assumeTrue(contract.survivesClose(), "The data goes when the store is closed");
    try (Store first = open(namespace)) {
      for (Write write : writes) {
        assertThat(first.commit(write, deadline())).isEqualTo(Outcome.DONE);
      }
    }
  }

  @Test
  void whatIsCommittedOrWasNeverWrittenIsDurable() {
    create("a", 2);
    List<String> ids = List.of("a", "none");
    ids.forEach(id -> otherStore().read(id, null, deadline()));

    assertThatNoException().isThrownBy(() -> otherStore().awaitDurable(ids, deadline()));
  }

  @Test
  void everyIdHasAShard() {
    assertThat(OddIds.ALL).map(store()::shardOf).doesNotContainNull();
  }

  @Test
  void collectingGarbageKeepsEveryLog() {
    Map<String, List<Entry>> logs = new HashMap<>();
    for (int size : new int[] {10, 5_000, 200_000}) {
      String id = "a" + size;
      Mark head = Entries.head(create(id, 3));
      List<Entry> log = new ArrayList<>(List.of(Entries.after(head, size)));
      commit(new Write.Replace(id, head, log.get(0)));
      assertConflicts(new Write.Replace(id, head, Entries.after(head, size)), log);
      append(id, log);
      logs.put(id, log);
    }

    // A collector may mark in one round and sweep in the next.
    for (int round = 0; round < 3; round++) {
      assertThat(storeOf(round).collectGarbage()).isNotNegative();
    }

    logs.forEach(this::assertHolds);
  }

  @Test
  void aPurgeRemovesOneLogWhateverItsHead() {
    List<Entry> log = create("a", 3);
    List<Entry> bystander = create("ab", 2);
    try {
      store().purge("a", deadline());
    } catch (StoreException refused) {
      assertHolds("a", log);
      assumeTrue(overridesPurge(), "The store does not implement purge");
      throw refused;
    }

    assertHolds("a", List.of());
    assertHolds("ab", bystander);
    assertThat(scan(store(), "")).containsOnly("ab");
    assertHolds("a", create("a", 2));
  }

  private boolean overridesPurge() {
    return Arrays.stream(store().getClass().getMethods())
        .anyMatch(method -> method.getName().equals("purge") && !method.isDefault());
  }
}
