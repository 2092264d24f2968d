package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Expected;
import dev.chord.bench.workload.GrownList;
import dev.chord.bench.workload.Rooms;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;

/**
 * Appending a message, with the delta, and how its cost grows with the list. After each run of
 * appends the list is cut back, outside the timing, so that it stays near its length.
 */
@SuppressWarnings("NullAway.Init")
public class AppendBenchmark extends ComparedBenchmark {
  private static final int RUN = 20;

  @Param({"20", "1000", "10000"})
  public int length;

  private Rooms rooms;
  private String id;
  private GrownList list;
  private long runs;

  @Override
  void prepare(Backend backend) {
    rooms = backend.rooms(way);
    id = backend.id("append");
    list = GrownList.of(length, RUN);
    rooms.seed(id, list.data(), SEEDED);
  }

  @Setup(Level.Invocation)
  public void cutBack() {
    rooms.truncate(id, list.path(), list.length() + RUN, list.length());
  }

  @Benchmark
  @OperationsPerInvocation(RUN)
  public void append(Blackhole sink) {
    for (Object element : list.added()) {
      sink.consume(rooms.append(id, list.path(), element).payload());
    }
    runs++;
  }

  @Override
  void verify() {
    new Expected(list.data()).check(rooms, id, SEEDED + runs * (RUN + 1));
  }
}
