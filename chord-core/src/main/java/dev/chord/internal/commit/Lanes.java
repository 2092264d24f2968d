package dev.chord.internal.commit;

import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.OverloadedException;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Gives one thread at a time the turn to commit to a context, and lets those who wait share the
 * next commit.
 *
 * <p>A lane exists only while someone has the turn. The first caller takes it and starts at once.
 * When a turn ends, the waiting requests become one batch, led by the last of their callers, whose
 * deadline is the latest; so nobody works for others longer than for one commit, and nobody fails
 * on another's deadline. A lane's monitor is held for a few instructions and never over a wait.
 */
public final class Lanes {
  private static final int MAX_BATCH = 256;

  private enum Status {
    WAITING,
    TAKEN,
    LEADING,
    SERVED
  }

  private final ConcurrentHashMap<String, Lane> lanes = new ConcurrentHashMap<>();
  private final int limit;

  public Lanes(int limit) {
    this.limit = limit;
  }

  private static final class Lane {
    /** Null while the next leader is waking. */
    volatile @Nullable Thread leader;

    @Nullable ArrayDeque<Turn> waiting;
    boolean retired;
  }

  /** A caller's place in a lane. */
  public final class Turn {
    private final String id;
    private final Thread thread = Thread.currentThread();
    private final List<? extends Request<?>> own;
    private final boolean alone;
    private Lane lane = new Lane();
    private List<Turn> company = List.of();
    private volatile Status status = Status.WAITING;

    private Turn(String id, List<? extends Request<?>> own, boolean alone) {
      this.id = id;
      this.own = own;
      this.alone = alone;
      lane.leader = thread;
    }

    boolean hasCompany() {
      return !company.isEmpty();
    }

    /** Returns the requests to commit, in the order in which they came. */
    List<? extends Request<?>> batch() {
      if (company.isEmpty()) {
        return own;
      }
      List<Request<?>> all = new ArrayList<>();
      company.forEach(other -> all.addAll(other.own));
      all.addAll(own);
      return all;
    }

    /** Passes the turn on, and wakes those who were served. */
    public void leave() {
      Lane lane = this.lane;
      Turn next;
      synchronized (lane) {
        lane.leader = null;
        next = nextLeader(lane);
        if (next == null) {
          lane.retired = true;
          lanes.remove(id, lane);
        }
      }
      if (next != null) {
        LockSupport.unpark(next.thread);
      }
      for (Turn served : company) {
        served.status = Status.SERVED;
        LockSupport.unpark(served.thread);
      }
    }
  }

  /** Returns whether a thread is at work on the context now. */
  public boolean isBusy(String id) {
    Lane lane = lanes.get(id);
    return lane != null && lane.leader != null;
  }

  /** Returns the turn if it is free. */
  public @Nullable Turn tryEnter(String id) {
    Turn turn = new Turn(id, List.of(), true);
    return lanes.putIfAbsent(id, turn.lane) == null ? turn : null;
  }

  /**
   * Waits for the turn; or returns null once another thread has committed the requests.
   *
   * @param alone whether the turn must not be shared
   */
  public @Nullable Turn enter(
      String id, List<? extends Request<?>> requests, boolean alone, Deadline deadline) {
    Turn turn = new Turn(id, requests, alone);
    while (true) {
      Lane lane = lanes.putIfAbsent(id, turn.lane);
      if (lane == null) {
        return turn;
      } else if (join(lane, turn)) {
        return await(turn, deadline) ? turn : null;
      }
    }
  }

  private boolean join(Lane lane, Turn turn) {
    synchronized (lane) {
      if (lane.retired) {
        return false;
      } else if (lane.leader == turn.thread) {
        throw new ChordException(
            "A function that runs within a write to "
                + Values.quote(turn.id)
                + " cannot write to that context");
      }
      ArrayDeque<Turn> waiting = lane.waiting == null ? new ArrayDeque<>() : lane.waiting;
      if (waiting.size() >= limit) {
        throw new OverloadedException(
            limit + " writes are already waiting for " + Values.quote(turn.id));
      }
      waiting.add(turn);
      lane.waiting = waiting;
      turn.lane = lane;
      return true;
    }
  }

  private static boolean await(Turn turn, Deadline deadline) {
    while (true) {
      Status status = turn.status;
      if (status == Status.LEADING) {
        turn.lane.leader = turn.thread;
        return true;
      } else if (status == Status.SERVED) {
        return false;
      }
      long left = deadline.remainingNanos();
      if (left == 0 || turn.thread.isInterrupted()) {
        giveUp(turn, left == 0 ? "timed out" : "was interrupted");
      } else {
        LockSupport.parkNanos(turn, left);
      }
    }
  }

  /** Returns only if the turn has come after all. */
  private static void giveUp(Turn turn, String why) {
    String write = "The write to " + Values.quote(turn.id) + " " + why;
    Lane lane = turn.lane;
    synchronized (lane) {
      if (turn.status == Status.TAKEN) {
        turn.own.forEach(Request::abandon);
        throw new OutcomeUnknownException(write + " while another thread was committing it");
      } else if (lane.waiting != null && lane.waiting.remove(turn)) {
        String message = write + " while it waited for its turn";
        throw turn.thread.isInterrupted()
            ? new ChordException(message)
            : new OverloadedException(message);
      }
    }
  }

  private static @Nullable Turn nextLeader(Lane lane) {
    ArrayDeque<Turn> waiting = lane.waiting;
    if (waiting == null || waiting.isEmpty()) {
      return null;
    }
    Turn leader = waiting.remove();
    List<Turn> company = new ArrayList<>();
    int size = leader.own.size();
    while (!leader.alone && size < MAX_BATCH && !waiting.isEmpty() && !waiting.element().alone) {
      leader.status = Status.TAKEN;
      company.add(leader);
      leader = waiting.remove();
      size += leader.own.size();
    }
    leader.company = company;
    leader.status = Status.LEADING;
    return leader;
  }
}
