package dev.chord.bench.workload;

import dev.chord.Edit;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Updates that go round the user's document, each replacing one value. */
final class ValueChanges implements Changes {
  private final UserDocument document;
  private final List<UserDocument.Value> cycle;
  private long count;

  ValueChanges(UserDocument document) {
    this.document = document;
    cycle = IntStream.range(0, document.cycle()).mapToObj(document::update).toList();
  }

  @Override
  public Map<String, Object> start() {
    return document.after(0);
  }

  @Override
  public Reply makeNext(Rooms rooms, String id) {
    UserDocument.Value next = cycle.get((int) (count++ % cycle.size()));
    return rooms.put(id, next.path(), next.value());
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public Expected expected() {
    return new Expected(document.after(count));
  }

  @Override
  public Shape shape() {
    return Shape.footprint(
        start(), n -> Edit.put(cycle.get(n).path(), cycle.get(n).value()), cycle.size());
  }
}
