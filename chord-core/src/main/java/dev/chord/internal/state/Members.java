package dev.chord.internal.state;

import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who is present in a context. The bookkeeping has, for each instance, a lease and what its holders
 * hold at which path; the data shows, at each such path, the value that was set last. Changes reach
 * the draft only by {@link #save}.
 */
public final class Members {
  private static final String BOOK = "presence";
  private static final String UNTIL = "until";
  private static final String PATHS = "paths";

  private final Draft draft;
  private ObjectValue owners;
  private ObjectValue data;

  /** One holder's place: the instance that owns it, its path, and its number in that instance. */
  public record Seat(String owner, String path, String number) {}

  public Members(Draft draft) {
    this.draft = draft;
    owners = draft.book(BOOK);
    data = draft.data();
  }

  /** Returns when the first lease runs out that is not this owner's, or {@link Long#MAX_VALUE}. */
  public static long firstLapse(ObjectValue bookkeeping, String except) {
    long first = Long.MAX_VALUE;
    for (Map.Entry<String, @Nullable Object> owner : objectAt(bookkeeping, BOOK).entrySet()) {
      first = owner.getKey().equals(except) ? first : Math.min(first, until(owner.getValue()));
    }
    return first;
  }

  /**
   * Returns the context as it is to be saved elsewhere, where members would stay for good: without
   * them, and so under another stamp.
   */
  public static Context strippedFrom(State state) {
    Context head = state.head();
    ObjectValue data = ObjectValue.of(head);
    for (Object owner : objectAt(state.bookkeeping(), BOOK).values()) {
      for (String path : objectAt(owner, PATHS).keySet()) {
        data = without(data, Pointer.parse(path));
      }
    }
    return data.equals(head.data())
        ? head
        : Context.of(
            head.id(),
            new Revision(head.version(), ~head.revision().stamp()),
            data,
            head.insertedAt());
  }

  /** Returns the seats that an owner has. */
  public Set<Seat> seatsOf(String owner) {
    Set<Seat> seats = new HashSet<>();
    objectAt(owners.get(owner), PATHS)
        .forEach(
            (path, holders) ->
                object(holders)
                    .keySet()
                    .forEach(number -> seats.add(new Seat(owner, path, number))));
    return seats;
  }

  /**
   * Gives a seat a value, which then shows. If it does not fit the data, this throws and changes
   * nothing.
   */
  public void hold(Seat seat, @Nullable Object value, long until) {
    Object latest = latestAt(seat.path());
    Object hold = ListValue.of(new Object[] {Numbers.of(orderOf(latest) + 1), value});
    if (Values.isDeeperThan(hold, Limits.MAX_DEPTH - 6)) {
      throw new InvalidInputException("A member's value nests too deep");
    }
    data = with(Pointer.parse(seat.path()), value);
    owners =
        Paths.compute(
            owners, Pointer.of(seat.owner(), PATHS, seat.path(), seat.number()), old -> hold);
    renew(seat.owner(), until);
  }

  public void renew(String owner, long until) {
    if (owners.get(owner) instanceof ObjectValue lease) {
      owners = owners.with(owner, lease.with(UNTIL, Numbers.of(until)));
    }
  }

  /** Frees a seat, if it is held. The path then shows another holder's value, or nothing. */
  public void release(Seat seat) {
    ObjectValue lease = objectAt(owners, seat.owner());
    ObjectValue holders = objectAt(lease.get(PATHS), seat.path());
    if (holders.containsKey(seat.number())) {
      holders = holders.with(seat.number(), Values.ABSENT);
      ObjectValue paths =
          objectAt(lease, PATHS).with(seat.path(), holders.isEmpty() ? Values.ABSENT : holders);
      owners =
          owners.with(seat.owner(), paths.isEmpty() ? Values.ABSENT : lease.with(PATHS, paths));
      show(seat.path());
    }
  }

  /** Frees the seats of all other owners whose lease has run out. */
  public void releaseLapsed(String except) {
    owners.forEach(
        (owner, lease) -> {
          if (!owner.equals(except) && until(lease) <= draft.now()) {
            seatsOf(owner).forEach(this::release);
          }
        });
  }

  /** Puts a held value back that a write has removed. */
  public void restore(String path) {
    if (Paths.find(data, Pointer.parse(path)) == Values.ABSENT) {
      show(path);
    }
  }

  /** Writes the changes to the draft. They make a version only if the data changes. */
  public void save() {
    if (!data.equals(draft.data())) {
      draft.write(data);
    }
    draft.setBook(BOOK, owners);
  }

  private void show(String path) {
    Pointer pointer = Pointer.parse(path);
    try {
      data =
          latestAt(path) instanceof ListValue hold
              ? with(pointer, hold.get(1))
              : without(data, pointer);
    } catch (InvalidInputException noPlaceOrNoRoom) {
      data = without(data, pointer);
    }
  }

  private @Nullable Object latestAt(String path) {
    Object latest = null;
    for (Object owner : owners.values()) {
      for (Object hold : objectAt(objectAt(owner, PATHS), path).values()) {
        latest = orderOf(hold) > orderOf(latest) ? hold : latest;
      }
    }
    return latest;
  }

  private ObjectValue with(Pointer pointer, @Nullable Object value) {
    if (crossesList(data, pointer)) {
      throw new InvalidInputException(
          "A member's path must not lead through a list, whose places move: "
              + Values.quote(pointer));
    }
    ObjectValue next = Paths.compute(data, pointer, old -> value);
    draft.rules().limits().check(next);
    return next;
  }

  private static ObjectValue without(ObjectValue data, Pointer pointer) {
    return Paths.find(data, pointer) == Values.ABSENT || crossesList(data, pointer)
        ? data
        : Paths.replace(data, pointer, Values.ABSENT);
  }

  private static boolean crossesList(@Nullable Object value, Pointer pointer) {
    for (String segment : pointer.segments()) {
      if (value instanceof ListValue) {
        return true;
      }
      value = Paths.child(value, segment);
    }
    return false;
  }

  private static long until(@Nullable Object lease) {
    return object(lease).get(UNTIL) instanceof Number time ? time.longValue() : 0;
  }

  private static long orderOf(@Nullable Object hold) {
    return hold instanceof ListValue pair && pair.size() == 2 && pair.get(0) instanceof Number order
        ? order.longValue()
        : 0;
  }

  static ObjectValue objectAt(@Nullable Object parent, String key) {
    return object(object(parent).get(key));
  }

  private static ObjectValue object(@Nullable Object value) {
    return value instanceof ObjectValue object ? object : ObjectValue.EMPTY;
  }
}
