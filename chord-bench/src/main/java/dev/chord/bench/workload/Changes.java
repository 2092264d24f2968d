package dev.chord.bench.workload;

import java.util.Map;

/** A context, and an endless series of small updates to it. Each makes a version. */
public interface Changes {

  /** Returns those of the user's document or, without one, of a room so many times the size. */
  static Changes of(int scale) {
    return UserDocument.given()
        .<Changes>map(ValueChanges::new)
        .orElseGet(() -> new StatusChanges(scale));
  }

  /** Returns the data before the first update. */
  Map<String, Object> start();

  Reply makeNext(Rooms rooms, String id);

  /** Returns how many updates have been made. */
  long count();

  /** Returns the data after them. */
  Expected expected();

  /** Returns the same as a shape, whose cycle of writes fills the history. */
  Shape shape();
}
