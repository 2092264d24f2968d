package dev.chord.bench.workload;

import dev.chord.Edit;
import dev.chord.api.Json;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A kind of data, and the writes that it gets.
 *
 * @param first makes the data that it begins with
 * @param edit makes the write with a number below {@code cycle}; after the last they start over
 * @param behind how many versions a client lags
 * @param copies how many such contexts take enough heap to measure
 */
public record Shape(
    String name,
    Supplier<Map<String, Object>> first,
    IntFunction<Edit> edit,
    int cycle,
    int behind,
    int copies) {

  /** The name of the shape that the room has, or the user's document. */
  public static final String FOOTPRINT = "footprint";

  public static final List<Shape> ALL =
      List.of(
          setAnew("series", Shape::series, 70, 1),
          setAnew("fill-clear", n -> holding(list(n % 2 * 50_000, i -> i)), 4, 1),
          setAnew("zeros", n -> holding(Collections.nCopies((n + 1) % 2 * 3_000_000, 0)), 2, 1),
          setAnew("leaderboard", Shape::leaderboard, 100, 2),
          window("chat-window", 50, 50, 20),
          window("slide-1000", 1_000, 1, 4),
          window("slide-100000", 100_000, 1, 1),
          new Shape("flags", () -> holding(list(50_000, Shape::task)), Shape::flag, 4, 1, 1),
          new Shape(
              "points",
              () -> holding(list(10_000, i -> List.of(i, 2 * i))),
              n -> Edit.put("/list/" + 97 * n + "/1", -n).andThen(Edit.increment("/moves", 1)),
              100,
              1,
              2),
          new Shape(
              "small",
              () -> Map.of("name", "Ann Lee", "status", "online", "seen", 0),
              n -> Edit.update(Map.of("seen", 1_900_000_000_000L + n)),
              195,
              1,
              100));

  public static Shape named(String name) {
    if (name.equals(FOOTPRINT)) {
      return Changes.of(1).shape();
    }
    return ALL.stream()
        .filter(shape -> shape.name.equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("No shape is called " + name));
  }

  static Shape footprint(Map<String, Object> data, IntFunction<Edit> edit, int cycle) {
    int copies = Math.min(20, 1 + 1_000_000 / Json.write(data).length());
    return new Shape(FOOTPRINT, () -> data, edit, cycle, Scenario.LAG, copies);
  }

  private static Shape setAnew(
      String name, IntFunction<Map<String, Object>> data, int cycle, int copies) {
    return new Shape(
        name, () -> data.apply(0), n -> Edit.set(data.apply((n + 1) % cycle)), cycle, 1, copies);
  }

  /** A list of messages that gains one at its end, and loses its first. */
  private static Shape window(String name, int length, int behind, int copies) {
    return new Shape(
        name,
        () -> holding(list(length, Room::message)),
        n -> Edit.append("/list", Room.message(length + n)).andThen(Edit.remove("/list/0")),
        200,
        behind,
        copies);
  }

  private static Map<String, Object> series(int tick) {
    Random random = new Random(tick);
    Map<String, Object> series = new HashMap<>();
    for (int i = 0; i < 8; i++) {
      series.put("series" + i, list(1200, unused -> random.nextInt(1000)));
    }
    return series;
  }

  /** In each round all scores rise by one, and the last player goes to the top. */
  private static Map<String, Object> leaderboard(int round) {
    return holding(
        list(
            100,
            place -> {
              int id = Math.floorMod(place - round, 100);
              return Map.of(
                  "id", "player-" + id,
                  "name", "Player number " + id,
                  "country", "C" + id % 9,
                  "level", id % 13,
                  "score", 5000 + 7 * id + round);
            }));
  }

  private static Map<String, Object> task(int id) {
    return Map.of("id", id, "title", "Task " + id, "done", false);
  }

  private static Edit flag(int n) {
    IntStream rows = new Random(1).ints(0, 50_000).distinct().limit(1100);
    return Edit.patch(
        Json.write(
            rows.mapToObj(
                    i ->
                        Map.of(
                            "op", "replace", "path", "/list/" + i + "/done", "value", n % 2 == 0))
                .toList()));
  }

  private static Map<String, Object> holding(List<?> list) {
    return Map.of("list", list);
  }

  private static List<Object> list(int length, IntFunction<Object> element) {
    return IntStream.range(0, length).mapToObj(element).toList();
  }
}
