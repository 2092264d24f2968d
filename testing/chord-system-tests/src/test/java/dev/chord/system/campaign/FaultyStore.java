package dev.chord.system.campaign;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;

/** A store of bytes that does the worst that the SPI allows, and more only for a {@link Bug}. */
final class FaultyStore implements Store {
  /** What can happen to a commit. */
  enum Fault {
    DELAYED,
    REJECTED,
    REQUEST_LOST,
    REPLY_LOST,
    /** The caller stops waiting, and the commit arrives later. */
    LATE,
    /** It is sent twice, and the caller gets the second reply. */
    RESENT,
    /** It is answered, and a copy arrives later. */
    ECHOED
  }

  /** Whether the true outcome of a {@code Delete} was kept from this thread. */
  private static final ThreadLocal<Boolean> DELETE_OBSCURED = ThreadLocal.withInitial(() -> false);

  private final Backend backend;
  private final Random random;
  private final Tally tally;
  private final Bug bug;
  private final List<HintListener> listeners = new CopyOnWriteArrayList<>();
  private volatile double rate;

  FaultyStore(Backend backend, long seed, double rate, Bug bug, Tally tally) {
    this.backend = backend;
    this.random = new Random(seed);
    this.rate = rate;
    this.bug = bug;
    this.tally = tally;
  }

  /** Returns whether this thread's delete met such a fault since the last call of this. */
  static boolean obscuredDelete() {
    boolean obscured = DELETE_OBSCURED.get();
    DELETE_OBSCURED.remove();
    return obscured;
  }

  /** Ends the faults, and lets the late commits arrive. */
  void calm() {
    rate = 0;
    backend.land(Long.MAX_VALUE);
  }

  /** Called by each client between its calls. A rollback comes soon after its copy. */
  void stir() {
    backend.pin(List.of());
    if ((bug == Bug.NONE || bug == Bug.SECRET_ROLLBACK)
        && random.nextInt(backend.hasCopy() ? 20 : 400) == 0) {
      backend.copyOrRollBack(bug == Bug.SECRET_ROLLBACK);
    }
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.TRANSACTIONS, Capability.HINTS);
  }

  @Override
  public Log read(String id, Mark known, Deadline deadline) {
    if (strikes(0.3)) {
      tally.add("reads rejected", 1);
      throw new StoreUnavailableException("A read was rejected");
    } else if (known != null && bites(Bug.STALE_READ)) {
      return Log.unchanged();
    }
    Log log = backend.read(id, strikes(0.5) ? null : known);
    if (strikes(0.5)) {
      pause();
    }
    return log;
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    if (bites(Bug.LOST_WRITE)) {
      return Outcome.DONE;
    } else if (bites(Bug.REFUSED_WRITE)) {
      apply(List.of(write));
      throw new StoreUnavailableException("A commit was applied");
    } else if (write instanceof Write.Append && bites(Bug.DOUBLE_WRITE)) {
      apply(List.of(write));
      return new Outcome.Conflict(Log.unchanged());
    }
    return send(List.of(write));
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    if (bug == Bug.TORN_TRANSACTION) {
      for (Write write : writes) {
        if (apply(List.of(write)) instanceof Outcome.Conflict conflict) {
          return conflict;
        }
        pause();
      }
      return Outcome.DONE;
    }
    return send(writes);
  }

  private Outcome send(List<Write> writes) {
    if (!strikes(1)) {
      return apply(writes);
    }
    Fault fault = Fault.values()[random.nextInt(Fault.values().length)];
    tally.add(fault, 1);
    if (writes.get(0) instanceof Write.Delete
        && Set.of(Fault.REQUEST_LOST, Fault.REPLY_LOST, Fault.LATE, Fault.RESENT).contains(fault)) {
      DELETE_OBSCURED.set(true);
    }
    return switch (fault) {
      case DELAYED -> {
        pause();
        yield apply(writes);
      }
      case REJECTED ->
          throw random.nextBoolean()
              ? new StoreUnavailableException("A commit was rejected")
              : new StoreException("The store is full");
      case REQUEST_LOST -> silence();
      case REPLY_LOST -> {
        applyUnreported(writes);
        yield silence();
      }
      case LATE -> {
        backend.commitAfter(1 + random.nextInt(1 << random.nextInt(7)), writes);
        yield silence();
      }
      case RESENT -> resend(writes);
      case ECHOED -> echo(writes);
    };
  }

  /** The copy leaves with the commit, so a rollback drops it as it does all that is on its way. */
  private Outcome echo(List<Write> writes) {
    synchronized (backend) {
      Outcome outcome = apply(writes);
      // Absence can come back, so no store may let a copy that expects it outlive the reply.
      if (writes.stream().allMatch(write -> write.expected() != null)) {
        backend.commitAfter(1 + random.nextInt(50), writes);
      }
      return outcome;
    }
  }

  /** The SPI lets a resend go unnoticed, unless the log that shows the first sending is gone. */
  private Outcome resend(List<Write> writes) {
    long erasures;
    synchronized (backend) {
      applyUnreported(writes);
      erasures = backend.erasures(writes);
    }
    pause();
    synchronized (backend) {
      if (backend.erasures(writes) == erasures) {
        Outcome second = applyUnreported(writes);
        if (backend.erasures(writes) == erasures) {
          // A transaction's conflict brings no logs, so they must last until its caller has looked.
          backend.pin(writes.size() > 1 ? writes : List.of());
          return second;
        }
      }
    }
    return silence();
  }

  private Outcome silence() {
    if (random.nextBoolean()) {
      pause();
    }
    return switch (random.nextInt(20)) {
      case 0 -> throw new OutcomeUnknownException("The store gave up");
      case 1 -> throw new IllegalStateException("The store's client broke");
      default -> new Outcome.Unknown(new IOException("No reply"));
    };
  }

  private Outcome apply(List<Write> writes) {
    Outcome outcome = backend.commit(writes);
    if (outcome instanceof Outcome.Done) {
      writes.stream().filter(write -> !(write instanceof Write.Check)).forEach(this::hint);
    }
    return outcome;
  }

  private Outcome applyUnreported(List<Write> writes) {
    synchronized (backend) {
      Outcome outcome = apply(writes);
      if (outcome instanceof Outcome.Done) {
        backend.noteUnreported(writes);
      }
      return outcome;
    }
  }

  private void hint(Write write) {
    for (HintListener listener : listeners) {
      if (strikes(3)) {
        tally.add("hints lost", 1);
      } else if (strikes(0.05)) {
        listener.missed();
      } else {
        listener.changed(write.id());
      }
    }
  }

  private boolean strikes(double weight) {
    return random.nextDouble() < weight * rate;
  }

  private boolean bites(Bug planted) {
    return bug == planted && random.nextInt(50) == 0;
  }

  private void pause() {
    LockSupport.parkNanos(random.nextInt(random.nextInt(50) == 0 ? 5_000_000 : 200_000));
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return backend.scan(prefix);
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  @Override
  public void close() {}
}
