package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Runs calls on the caller's thread: sends them in one pipeline per node, collects the replies, and
 * repeats those that may be repeated, until the deadline.
 */
final class Dispatcher {
  /** A redirect and a missing script each cost a try, and are no reason to wait. */
  private static final int PROMPT_TRIES = 3;

  private static final long FIRST_PAUSE_NANOS = MILLISECONDS.toNanos(5);
  private static final long LONGEST_PAUSE_NANOS = MILLISECONDS.toNanos(100);

  /** How long one try waits for a connection. The key may have another owner by the next try. */
  private static final long CONNECT_WAIT_NANOS = MILLISECONDS.toNanos(250);

  private final Topology topology;
  private final boolean writesBlock;
  private volatile boolean closed;

  /**
   * Creates a dispatcher that owns the topology.
   *
   * @param writesBlock whether writes are followed by {@code WAIT}
   */
  Dispatcher(Topology topology, boolean writesBlock) {
    this.topology = topology;
    this.writesBlock = writesBlock;
  }

  /** Runs one call, and returns it. */
  Call run(Call call, Deadline deadline) {
    run(List.of(call), deadline);
    return call;
  }

  /** Runs the calls, in any order. Each then tells how it ended. */
  void run(List<Call> calls, Deadline deadline) {
    requireOpen();
    boolean mayBlock = writesBlock && calls.stream().anyMatch(Call::changes);
    for (Call call : calls) {
      // A write that is sent into a dead connection cannot be told from one that Redis ran.
      if (call.changes() && call.route(topology).isIdle(mayBlock)) {
        run(List.of(call.ping()), mayBlock, deadline);
      }
    }
    run(calls, mayBlock, deadline);
  }

  private void run(List<Call> calls, boolean mayBlock, Deadline deadline) {
    List<Call> pending = calls;
    for (int tries = 1; ; tries++) {
      send(pending, mayBlock, deadline);
      List<Call> again = new ArrayList<>();
      for (Call call : pending) {
        if (call.settle(topology, deadline)) {
          again.add(call);
        }
      }
      if (again.isEmpty() || !pause(tries, deadline)) {
        return;
      }
      pending = again;
    }
  }

  /** Tries a query once, and returns its call. Throws if the node cannot be reached. */
  Call runOnce(Node node, Deadline deadline, CommandType type, String... words) {
    requireOpen();
    node.link(false, deadline);
    Call call = Call.query(node, type, words);
    send(List.of(call), false, deadline);
    call.settle(topology, deadline);
    return call;
  }

  /** Repeats an attempt while it finds Redis unavailable, until the deadline. */
  <T> T retry(Supplier<T> attempt, Deadline deadline) {
    StoreUnavailableException failure = null;
    for (int tries = 1; ; tries++) {
      requireOpen();
      try {
        return attempt.get();
      } catch (StoreUnavailableException e) {
        // A last try that merely ran out of time says less than the one before it.
        failure = failure != null && deadline.hasPassed() ? failure : e;
        if (!pause(tries, deadline)) {
          throw failure;
        }
      }
    }
  }

  private void send(List<Call> calls, boolean mayBlock, Deadline deadline) {
    if (calls.size() == 1) {
      send(calls.get(0).route(topology), calls, mayBlock, deadline);
      return;
    }
    Map<Node, List<Call>> byNode = new LinkedHashMap<>();
    for (Call call : calls) {
      byNode.computeIfAbsent(call.route(topology), node -> new ArrayList<>()).add(call);
    }
    byNode.forEach((node, share) -> send(node, share, mayBlock, deadline));
  }

  private void send(Node node, List<Call> calls, boolean mayBlock, Deadline deadline) {
    Link link;
    try {
      long wait = Math.min(deadline.remainingNanos(), CONNECT_WAIT_NANOS);
      link = node.link(mayBlock, Deadline.after(Duration.ofNanos(wait)));
    } catch (StoreException e) {
      topology.refreshSoon();
      calls.forEach(call -> call.fail(e));
      return;
    }
    boolean interrupted = Thread.currentThread().isInterrupted();
    if (interrupted || deadline.hasPassed()) {
      Exception cause = interrupted ? new InterruptedException() : new TimeoutException();
      StoreException late = Failures.ofNoReply(node.name(), cause);
      calls.forEach(call -> call.fail(late));
      return;
    }
    List<Request> batch = new ArrayList<>(calls.size());
    for (Call call : calls) {
      call.prepare(link, batch);
    }
    link.send(batch);
  }

  /** Pauses before the next try. Returns false instead if too little time is left for one. */
  private boolean pause(int tries, Deadline deadline) {
    long nanos = 0;
    if (tries >= PROMPT_TRIES) {
      nanos = Math.min(FIRST_PAUSE_NANOS << Math.min(tries - PROMPT_TRIES, 8), LONGEST_PAUSE_NANOS);
    }
    if (deadline.remainingNanos() <= 2 * nanos) {
      return false;
    }
    if (nanos > 0) {
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(nanos / 2, nanos));
    }
    return !closed && !Thread.currentThread().isInterrupted();
  }

  void requireOpen() {
    if (closed) {
      throw new StoreException("The Redis store is closed");
    }
  }

  void close() {
    closed = true;
    Clients.await(topology::close);
  }
}
