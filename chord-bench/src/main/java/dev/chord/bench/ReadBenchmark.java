package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Changes;
import dev.chord.bench.workload.Reply.Kind;
import dev.chord.bench.workload.Rooms;
import dev.chord.bench.workload.Scenario;
import org.openjdk.jmh.annotations.Benchmark;

/** A get, and each answer of sync, on a room that nobody writes to meanwhile. */
@SuppressWarnings("NullAway.Init")
public class ReadBenchmark extends ComparedBenchmark {
  private static final long HEAD = SEEDED + 2 * Scenario.LAG;

  private final Changes changes = Changes.of(1);
  private Rooms rooms;
  private String id;
  private String missingId;
  private int lag = Scenario.LAG;

  @Override
  void prepare(Backend backend) {
    rooms = backend.rooms(way);
    id = backend.id("read");
    missingId = backend.id("missing");
    rooms.seed(id, changes.start(), SEEDED);
    while (SEEDED + changes.count() < HEAD) {
      changes.makeNext(rooms, id);
    }
  }

  @Benchmark
  public Object get() {
    return rooms.get(id).expect(Kind.FULL);
  }

  @Benchmark
  public Object syncUnchanged() {
    return rooms.sync(id, HEAD).expect(Kind.UNCHANGED);
  }

  /**
   * Through to the JSON text. Chord remembers its last answer, so clients take turns at 9, 10 and
   * 11 versions behind.
   */
  @Benchmark
  public Object syncChanged() {
    lag = lag > Scenario.LAG ? Scenario.LAG - 1 : lag + 1;
    return rooms.changesAsJson(id, HEAD - lag);
  }

  @Benchmark
  public Object syncFull() {
    return rooms.sync(id, 1).expect(Kind.FULL);
  }

  @Benchmark
  public Object syncMissing() {
    return rooms.sync(missingId, 1).expect(Kind.MISSING);
  }

  @Override
  void verify() {
    changes.expected().check(rooms, id, HEAD);
  }
}
