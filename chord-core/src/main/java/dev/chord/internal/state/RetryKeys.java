package dev.chord.internal.state;

import dev.chord.api.InvalidInputException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The keys of the writes that a context has had, kept in its bookkeeping as docs/formats.md shows.
 * Old keys go in batches, so that recording one costs the same however many there are.
 */
public final class RetryKeys {
  private static final String BOOK = "once";
  private static final String KEYS = "keys";

  /** When the oldest key that is kept, and the newest that was dropped, were recorded. */
  private static final String OLDEST = "oldest";

  private static final String DROPPED = "dropped";

  /** Allows for the time that a retry is under way, and for clocks that differ a little. */
  private static final long MARGIN_MILLIS = 2000;

  private RetryKeys() {}

  /**
   * Returns whether a write with this key has been applied. Key and request are digests.
   *
   * @param firstSent when the write was first sent, if it is known to be a retry
   */
  public static boolean isRepeat(
      Draft draft, String key, String request, @Nullable Instant firstSent) {
    ObjectValue book = draft.book(BOOK);
    if (keys(book).get(key) instanceof ListValue known) {
      if (!request.equals(known.get(1))) {
        throw new InvalidInputException(
            "The key was used for another write to " + Values.quote(draft.id()));
      }
      return true;
    }
    long forgotten =
        Math.max(time(book, DROPPED) + MARGIN_MILLIS, draft.now() - draft.rules().retryMillis());
    if (firstSent != null && !firstSent.isAfter(Instant.ofEpochMilli(forgotten))) {
      throw new OutcomeUnknownException(
          "The retry is too old: "
              + Values.quote(draft.id())
              + " may have forgotten its key, so it is unknown whether it was applied before");
    }
    return false;
  }

  public static void record(Draft draft, String key, String request) {
    ObjectValue book = draft.book(BOOK);
    Number now = Numbers.of(draft.now());
    book = book.with(KEYS, keys(book).with(key, ListValue.of(new Object[] {now, request})));
    book = book.containsKey(OLDEST) ? book : book.with(OLDEST, now);
    Rules rules = draft.rules();
    boolean due =
        keys(book).size() > rules.retryKeys() * 5L / 4
            || draft.now() - time(book, OLDEST) > rules.retryMillis() * 5 / 4;
    draft.setBook(BOOK, due ? trimmed(book, key, rules, draft.now()) : book);
  }

  private static ObjectValue trimmed(ObjectValue book, String newest, Rules rules, long now) {
    List<Map.Entry<String, @Nullable Object>> byAge =
        new ArrayList<>(keys(book).with(newest, Values.ABSENT).entrySet());
    byAge.sort(Comparator.comparingLong(key -> recordedAt(key.getValue())));
    ObjectValue keys = keys(book);
    long oldest = now;
    for (Map.Entry<String, @Nullable Object> key : byAge) {
      long time = recordedAt(key.getValue());
      if (keys.size() <= rules.retryKeys() && now - time < rules.retryMillis()) {
        oldest = time;
        break;
      }
      keys = keys.with(key.getKey(), Values.ABSENT);
      book = book.with(DROPPED, Numbers.of(Math.max(time, time(book, DROPPED))));
    }
    return book.with(KEYS, keys).with(OLDEST, Numbers.of(oldest));
  }

  /** Drops the keys if all are well past their age, and returns whether it did. */
  static boolean dropAllIfOld(Draft draft) {
    ObjectValue keys = keys(draft.book(BOOK));
    long limit = draft.now() - draft.rules().retryMillis() - MARGIN_MILLIS;
    boolean old =
        !keys.isEmpty() && keys.values().stream().allMatch(key -> recordedAt(key) < limit);
    if (old) {
      draft.setBook(BOOK, ObjectValue.EMPTY);
    }
    return old;
  }

  private static ObjectValue keys(ObjectValue book) {
    return Members.objectAt(book, KEYS);
  }

  private static long time(ObjectValue book, String name) {
    return book.get(name) instanceof Number time ? time.longValue() : -Lifetime.MAX_MILLIS;
  }

  private static long recordedAt(@Nullable Object key) {
    return Paths.child(key, "0") instanceof Number time ? time.longValue() : 0;
  }
}
