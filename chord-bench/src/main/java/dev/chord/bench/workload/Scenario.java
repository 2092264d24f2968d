package dev.chord.bench.workload;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Sets some rooms, and then makes concurrent actions on each: by index modulo 3, a new status, a
 * typing flag, a sync. All input is built beforehand. One thread calls {@link #play}.
 */
public final class Scenario {
  /** How many versions a client that lags is behind. */
  public static final int LAG = 10;

  private static final int GENERATIONS = 4;

  /** Rooms start with version 1 out of their history, as they would be after a few batches. */
  private static final long FIRST_VERSION = 10L * Rooms.HISTORY;

  private final Rooms rooms;
  private final Executor pool;
  private final int actions;
  private final boolean stateful;
  private final boolean lagging;
  private final List<Stage> stages = new ArrayList<>();
  private long played;

  /** Its own hand-over to the pool or to a queue makes each batch visible to the actions. */
  private Batch batch = new Batch(0);

  /** How many rooms a batch sets, and how many actions it then makes on each. */
  public record Size(int rooms, int actions) {
    public static Size named(String name) {
      return switch (name) {
        case "single" -> new Size(1, Room.PARTICIPANTS);
        case "multiple" -> new Size(100, 10);
        default -> throw new IllegalArgumentException("Expected single or multiple, not " + name);
      };
    }
  }

  /** A room, and the participant's change for each action that is a write. */
  private record Script(Map<String, Object> room, List<Map<String, Object>> changes) {}

  /**
   * Prepares a scenario, and creates the rooms that are missing.
   *
   * @param stateful whether writes go through each room's queue
   * @param lagging whether clients sync from {@link #LAG} versions behind, or from version 1
   */
  public Scenario(
      Rooms rooms,
      Executor pool,
      List<String> ids,
      int actions,
      boolean stateful,
      boolean lagging) {
    this.rooms = rooms;
    this.pool = pool;
    this.actions = actions;
    this.stateful = stateful;
    this.lagging = lagging;
    Random random = new Random(369);
    for (String id : ids) {
      List<Script> scripts = new ArrayList<>();
      for (int generation = 0; generation < GENERATIONS; generation++) {
        scripts.add(new Script(Room.of(stages.size(), generation), changes(random)));
      }
      if (rooms.get(id).kind() == Reply.Kind.MISSING) {
        rooms.seed(id, Room.of(stages.size(), -1), FIRST_VERSION);
      }
      stages.add(new Stage(id, scripts));
    }
  }

  /** Returns whether a room's action with this index is a sync, and not an update. */
  public static boolean isSync(int index) {
    return index % 3 == 2;
  }

  /** No participant is drawn twice, so each write makes a version, and their order is free. */
  private List<Map<String, Object>> changes(Random random) {
    List<Integer> participants =
        new ArrayList<>(IntStream.rangeClosed(1, Room.PARTICIPANTS).boxed().toList());
    if (actions < Room.PARTICIPANTS) {
      Collections.shuffle(participants, random);
    }
    List<Map<String, Object>> changes = new ArrayList<>();
    for (int index = 0; index < actions; index++) {
      if (index % 3 == 0) {
        changes.add(Room.change(participants.get(index), "status", "away_" + random.nextInt(1000)));
      } else if (index % 3 == 1) {
        changes.add(Room.change(participants.get(index), "typing", true));
      }
    }
    return changes;
  }

  /** Plays one whole batch, and waits for it. */
  public void play() throws InterruptedException {
    int generation = (int) (played++ % GENERATIONS);
    batch = new Batch(stages.size());
    for (Stage stage : stages) {
      stage.set(stage.scripts.get(generation).room());
    }
    batch.await();

    batch = new Batch(stages.size() * actions);
    for (Stage stage : stages) {
      List<Map<String, Object>> changes = stage.scripts.get(generation).changes();
      for (int index = 0, write = 0; index < actions; index++) {
        if (isSync(index)) {
          stage.sync();
        } else {
          stage.update(changes.get(write++));
        }
      }
    }
    batch.await();
  }

  /** Fails unless every write of every batch made a version, and the last batch's are all there. */
  public void verify() {
    for (Stage stage : stages) {
      Script last = stage.scripts.get(Math.floorMod(played - 1, GENERATIONS));
      Expected expected = new Expected(last.room());
      last.changes().forEach(expected::apply);
      expected.check(rooms, stage.id, stage.start + played * (1 + last.changes().size()));
    }
  }

  /** One room's part. */
  private final class Stage implements Rooms.Callback {
    final String id;
    final List<Script> scripts;
    final long start;
    private final Rooms.Queue queue;
    private final AtomicLong newest;

    Stage(String id, List<Script> scripts) {
      this.id = id;
      this.scripts = scripts;
      start = rooms.get(id).version();
      queue = rooms.queue(id);
      newest = new AtomicLong(start);
    }

    void set(Map<String, Object> room) {
      if (stateful) {
        queue.set(room, this);
      } else {
        pool.execute(() -> run(() -> rooms.set(id, room)));
      }
    }

    void update(Map<String, Object> change) {
      if (stateful) {
        queue.update(change, this);
      } else {
        pool.execute(() -> run(() -> rooms.update(id, change)));
      }
    }

    void sync() {
      pool.execute(() -> run(this::answer));
    }

    private Reply answer() {
      long held = lagging ? newest.get() - LAG : 1;
      Reply reply = stateful ? queue.sync(held) : rooms.sync(id, held);
      if (!lagging) {
        reply.expect(Reply.Kind.FULL);
      } else if (reply.kind() != Reply.Kind.FULL) {
        // Full is right while a new room has too little history.
        reply.expect(Reply.Kind.CHANGED);
      }
      return reply;
    }

    @Override
    public void done(Reply reply) {
      if (lagging) {
        newest.accumulateAndGet(reply.version(), Math::max);
      }
      batch.done();
    }

    @Override
    public void failed(Throwable cause) {
      batch.failed(cause);
    }
  }
}
