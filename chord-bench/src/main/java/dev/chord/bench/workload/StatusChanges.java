package dev.chord.bench.workload;

import dev.chord.Edit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** An endless series of updates that go round a room, each giving a participant a new status. */
public final class StatusChanges implements Changes {
  /** Three, so that no two rounds in a row undo each other. */
  private static final List<String> STATUSES = List.of("away", "busy", "idle");

  private final Map<String, Object> room;
  private final List<Map<String, Object>> changes = new ArrayList<>();
  private int next;
  private long count;

  /** Prepares the updates of a room that is so many times the usual size. */
  public StatusChanges(int scale) {
    int participants = scale * Room.PARTICIPANTS;
    room = Room.of(1, 0, participants, scale * Room.MESSAGES);
    for (String status : STATUSES) {
      for (int participant = 1; participant <= participants; participant++) {
        changes.add(Room.change(participant, "status", status));
      }
    }
  }

  @Override
  public Map<String, Object> start() {
    return room;
  }

  @Override
  public Reply makeNext(Rooms rooms, String id) {
    Map<String, Object> change = changes.get(next);
    next = next + 1 == changes.size() ? 0 : next + 1;
    count++;
    return rooms.update(id, change);
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public Expected expected() {
    Expected expected = new Expected(room);
    for (long i = Math.max(0, count - changes.size() / STATUSES.size()); i < count; i++) {
      expected.apply(changes.get((int) (i % changes.size())));
    }
    return expected;
  }

  @Override
  public Shape shape() {
    return Shape.footprint(room, n -> Edit.update(changes.get(n)), changes.size());
  }
}
