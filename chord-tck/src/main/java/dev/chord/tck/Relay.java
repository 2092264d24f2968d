package dev.chord.tck;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Outline;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Stands between an instance and the store, for a test to count calls or to disturb them. */
class Relay implements Store {
  private final Store store;

  Relay(Store store) {
    this.store = store;
  }

  /** Every commit comes through here, with what sends it. */
  Outcome deliver(List<Write> writes, Supplier<Outcome> send) {
    return send.get();
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    return store.read(id, known, deadline);
  }

  @Override
  public List<Optional<Outline>> outlineEach(List<String> ids, int length, Deadline deadline) {
    return store.outlineEach(ids, length, deadline);
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    return deliver(List.of(write), () -> store.commit(write, deadline));
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    return deliver(writes, () -> store.commitAtomically(writes, deadline));
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return store.scan(prefix);
  }

  @Override
  public Set<Capability> capabilities() {
    return store.capabilities();
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    return store.listen(listener, deadline);
  }

  @Override
  public HintSelection listenToSome(HintListener listener, Deadline deadline) {
    return store.listenToSome(listener, deadline);
  }

  @Override
  public String shardOf(String id) {
    return store.shardOf(id);
  }

  @Override
  public void awaitDurable(List<String> ids, Deadline deadline) {
    store.awaitDurable(ids, deadline);
  }

  @Override
  public Optional<String> nextEviction() {
    return store.nextEviction();
  }

  @Override
  public void purge(String id, Deadline deadline) {
    store.purge(id, deadline);
  }

  @Override
  public long collectGarbage() {
    return store.collectGarbage();
  }

  @Override
  public void close() {}

  /** Returns a relay that loses every hint. */
  static Relay deaf(Store store) {
    return new Relay(store) {
      @Override
      public AutoCloseable listen(HintListener listener, Deadline deadline) {
        return () -> {};
      }

      @Override
      public HintSelection listenToSome(HintListener listener, Deadline deadline) {
        return HintSelection.ofAll(listen(listener, deadline));
      }
    };
  }

  /** Returns a relay that lets a rival act just before the first commit that changes anything. */
  static Relay overtaken(Store store, Runnable rival) {
    AtomicBoolean due = new AtomicBoolean(true);
    return new Relay(store) {
      @Override
      Outcome deliver(List<Write> writes, Supplier<Outcome> send) {
        if (!onlyChecks(writes) && due.getAndSet(false)) {
          rival.run();
        }
        return send.get();
      }
    };
  }

  static boolean onlyChecks(List<Write> writes) {
    return writes.stream().allMatch(Write.Check.class::isInstance);
  }
}
