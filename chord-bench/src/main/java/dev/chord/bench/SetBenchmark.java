package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Expected;
import dev.chord.bench.workload.Room;
import dev.chord.bench.workload.Rooms;
import dev.chord.bench.workload.UserDocument;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;

/** Replacing the room by one that differs in every timestamp, with the delta. */
@SuppressWarnings("NullAway.Init")
public class SetBenchmark extends ComparedBenchmark {
  private final List<Map<String, Object>> generations =
      UserDocument.given()
          .map(UserDocument::generations)
          .orElseGet(
              () -> IntStream.range(0, 4).mapToObj(generation -> Room.of(1, generation)).toList());
  private Rooms rooms;
  private String id;
  private long count;

  @Override
  void prepare(Backend backend) {
    rooms = backend.rooms(way);
    id = backend.id("set");
    rooms.seed(id, current(), SEEDED);
  }

  @Benchmark
  public Object set() {
    count++;
    return rooms.set(id, current()).payload();
  }

  private Map<String, Object> current() {
    return generations.get((int) (count % generations.size()));
  }

  @Override
  void verify() {
    new Expected(current()).check(rooms, id, SEEDED + count);
  }
}
