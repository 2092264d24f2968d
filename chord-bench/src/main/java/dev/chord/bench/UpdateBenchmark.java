package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Changes;
import dev.chord.bench.workload.Rooms;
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
  private Changes changes;

  @Override
  void prepare(Backend backend) {
    rooms = backend.rooms(way);
    id = backend.id("update");
    changes = Changes.of(scale);
    rooms.seed(id, changes.start(), SEEDED);
  }

  @Benchmark
  public Object update() {
    return changes.makeNext(rooms, id).payload();
  }

  @Override
  void verify() {
    changes.expected().check(rooms, id, SEEDED + changes.count());
  }
}
