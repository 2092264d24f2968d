package dev.chord.tests;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.memory.MemoryStores;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/** A store of bytes on the heap, without hints, whose commits a test can count and disturb. */
class ByteStore implements Store {
  /** Gets the real commit, to make or not, and gives the answer. */
  interface Fault extends Function<Supplier<Outcome>, Outcome> {}

  final Store inner;
  final Queue<Fault> faults = new ConcurrentLinkedQueue<>();
  final AtomicLong reads = new AtomicLong();
  final AtomicLong commits = new AtomicLong();
  volatile Runnable beforeRead = () -> {};

  ByteStore() {
    this(MemoryStores.create());
  }

  ByteStore(Store inner) {
    this.inner = inner;
  }

  static Outcome unknown() {
    return new Outcome.Unknown(new RuntimeException("no reply"));
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.TRANSACTIONS);
  }

  @Override
  public Log read(String id, Mark known, Deadline deadline) {
    reads.incrementAndGet();
    beforeRead.run();
    return inner.read(id, known, deadline);
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    return disturbed(() -> inner.commit(write, deadline));
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    Supplier<Outcome> commit = () -> inner.commitAtomically(writes, deadline);
    return writes.stream().allMatch(Write.Check.class::isInstance)
        ? commit.get()
        : disturbed(commit);
  }

  private Outcome disturbed(Supplier<Outcome> commit) {
    commits.incrementAndGet();
    Fault fault = faults.poll();
    return fault == null ? commit.get() : fault.apply(commit);
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return inner.scan(prefix);
  }

  @Override
  public void purge(String id, Deadline deadline) {
    inner.purge(id, deadline);
  }

  @Override
  public void close() {
    inner.close();
  }
}
