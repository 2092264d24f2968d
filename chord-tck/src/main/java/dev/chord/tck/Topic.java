package dev.chord.tck;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** One test's namespace, with the stores that it has opened there. */
@Timeout(value = 10, unit = TimeUnit.MINUTES)
abstract class Topic {
  private static final int MORE_THAN_ANY_TEST_WRITES = 30_000;

  final StoreContract contract;
  final String namespace =
      "tck" + Long.toUnsignedString(ThreadLocalRandom.current().nextLong(), 36);

  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private @Nullable Store store;
  private @Nullable Store otherStore;

  Topic(StoreContract contract) {
    this.contract = contract;
  }

  final synchronized Store store() {
    if (store == null) {
      store = openAndEmptyAfterwards(namespace);
    }
    return store;
  }

  /** The same data as another process reaches it, as nearly as the back end allows. */
  final synchronized Store otherStore() {
    if (otherStore == null) {
      Store first = store();
      otherStore = contract.opensTwice() ? open(namespace) : first;
    }
    return otherStore;
  }

  /** Spreads racing threads over both stores. */
  final Store storeOf(int thread) {
    return thread % 2 == 0 ? store() : otherStore();
  }

  Store connect(String name) throws Exception {
    return contract.open(name);
  }

  final Store open(String name) {
    try {
      return closeAfterwards(connect(name));
    } catch (Exception e) {
      throw new AssertionError("The store did not open", e);
    }
  }

  final Store openAndEmptyAfterwards(String name) {
    Store opened = open(name);
    AutoCloseable emptying = () -> empty(opened);
    closeAfterwards(emptying);
    return opened;
  }

  private void empty(Store used) {
    List<Query> queries =
        scan(used, "").stream().distinct().map(id -> new Query(id, null)).toList();
    List<Log> logs = queries.isEmpty() ? List.of() : used.readEach(queries, deadline());
    List<Write> deletes = new ArrayList<>();
    for (int i = 0; i < logs.size(); i++) {
      if (!logs.get(i).entries().isEmpty()) {
        deletes.add(new Write.Delete(queries.get(i).id(), Entries.head(logs.get(i).entries())));
      }
    }
    if (!deletes.isEmpty()) {
      used.commitEach(deletes, deadline());
    }
  }

  final synchronized <T extends AutoCloseable> T closeAfterwards(T resource) {
    resources.push(resource);
    return resource;
  }

  @AfterEach
  final void closeAll() throws Exception {
    AutoCloseable newest = resources.poll();
    if (newest != null) {
      // Chord instances go before their stores, and one failure stops no other closing.
      AutoCloseable older = this::closeAll;
      try (older) {
        newest.close();
      }
    }
  }

  final boolean has(Capability capability) {
    return store().capabilities().contains(capability);
  }

  final void require(Capability capability) {
    assumeTrue(has(capability), "The store does not declare " + capability);
  }

  final Deadline deadline() {
    return Deadline.after(contract.patience());
  }

  final <T> Inbox<T> inbox() {
    return new Inbox<>(contract.patience());
  }

  static List<String> scan(Store store, String prefix) {
    List<String> ids = new ArrayList<>();
    for (Iterator<String> scan = store.scan(prefix); scan.hasNext(); ) {
      ids.add(scan.next());
      if (ids.size() > MORE_THAN_ANY_TEST_WRITES) {
        throw new AssertionError("The scan repeats itself and does not end");
      }
    }
    return ids;
  }
}
