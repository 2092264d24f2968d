package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Rooms;
import dev.chord.bench.workload.StatusChanges;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;

/** One small update, with its delta, and how its cost grows with the room. */
@SuppressWarnings("NullAway.Init")
public class UpdateBenchmark extends ComparedBenchmark {
  /** How many times the usual size the room is. */
  @Param({"1", "10", "100"})
  public int scale;

  private Rooms rooms;
  private String id;
  private StatusChanges changes;

  @Override
  void prepare(Backend backend) {
    rooms = backend.rooms(way);
    id = backend.id("update");
    changes = new StatusChanges(scale);
    rooms.seed(id, changes.room(), SEEDED);
  }

  @Benchmark
  public Object update() {
    return rooms.update(id, changes.next()).payload();
  }

  @Override
  void verify() {
    changes.expected().check(rooms, id, SEEDED + changes.count());
  }
}
