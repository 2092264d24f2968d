package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Expected;
import dev.chord.bench.workload.Room;
import dev.chord.bench.workload.Rooms;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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
  private List<Map<String, Object>> messages;
  private long runs;

  @Override
  void prepare(Backend backend) {
    rooms = backend.rooms(way);
    id = backend.id("append");
    messages = IntStream.rangeClosed(length + 1, length + RUN).mapToObj(Room::message).toList();
    rooms.seed(id, longRoom(), SEEDED);
  }

  private Map<String, Object> longRoom() {
    return Room.of(1, 0, Room.PARTICIPANTS, length + RUN);
  }

  @Setup(Level.Invocation)
  public void cutBack() {
    rooms.truncate(id, Room.CHAT_HISTORY, length + RUN, length);
  }

  @Benchmark
  @OperationsPerInvocation(RUN)
  public void append(Blackhole sink) {
    for (Map<String, Object> message : messages) {
      sink.consume(rooms.append(id, Room.CHAT_HISTORY, message).payload());
    }
    runs++;
  }

  @Override
  void verify() {
    new Expected(longRoom()).check(rooms, id, SEEDED + runs * (RUN + 1));
  }
}
