package dev.chord.api;

import dev.chord.tree.Diff;
import dev.chord.tree.Importer;
import dev.chord.tree.Limits;
import dev.chord.tree.ObjectValue;
import dev.chord.tree.Paths;
import dev.chord.tree.Values;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The difference between two states of a context. It depends on those two alone, whatever happened
 * in between. Deeply immutable. It refers to both states, so keep its formatted form instead where
 * memory matters.
 */
public final class Delta {
  private final @Nullable Context from;
  private final Context to;
  private final @Nullable List<Change> given;
  private volatile @Nullable List<Change> changes;

  private Delta(@Nullable Context from, Context to) {
    this(from, to, null);
  }

  /** Also called by {@code dev.chord.tree.Deltas}. */
  private Delta(@Nullable Context from, Context to, @Nullable List<Change> given) {
    this.given = given;
    this.from = from;
    this.to = Objects.requireNonNull(to, "to");
  }

  /**
   * Returns the delta that leads from one state, or from none if null, to another. It has the id of
   * {@code to}.
   */
  public static Delta between(@Nullable Context from, Context to) {
    return new Delta(from, to);
  }

  /** Returns the context's id. */
  public String contextId() {
    return to.id();
  }

  /** Returns the version that the delta leads to. */
  public long version() {
    return to.version();
  }

  /** Returns the revision that the delta leads to. */
  public Revision revision() {
    return to.revision();
  }

  /** Returns the revision that the delta applies to; empty if it creates the context. */
  public Optional<Revision> base() {
    return from == null ? Optional.empty() : Optional.of(from.revision());
  }

  /** Returns when the version that it leads to was written. */
  public Instant insertedAt() {
    return to.insertedAt();
  }

  /** Returns the changes in the order in which they apply. An added object is one change. */
  public List<Change> changes() {
    List<Change> known = given != null ? given : changes;
    if (known == null) {
      known = Diff.of(before(), after()).changes();
      changes = known;
    }
    return known;
  }

  /** Returns whether the two states hold the same data. */
  public boolean isEmpty() {
    return changes().isEmpty();
  }

  /**
   * Returns an immutable copy of {@code data} with the changes applied.
   *
   * @throws ConditionFailedException if a changed place does not hold the delta's old value
   * @throws InvalidInputException if the data is not JSON, or lacks the parent of an addition
   */
  @SuppressWarnings("ReferenceEquality")
  public Map<String, @Nullable Object> applyTo(Map<String, ?> data) {
    ObjectValue result = Importer.object(data, before(), Limits.WIDEST);
    if (result == before()) {
      return after();
    }
    for (Change change : changes()) {
      if (!fits(result, change)) {
        throw new ConditionFailedException(
            "The data is not what the delta applies to, at " + Values.quote(change.pointer()));
      }
      result = Paths.apply(result, change);
    }
    return result;
  }

  private static boolean fits(ObjectValue data, Change change) {
    Object found = Paths.find(data, change.pointer());
    if (change.action() != Change.Action.ADDED) {
      return Values.equal(found, change.oldValue());
    }
    List<String> segments = change.pointer().segments();
    return found == Values.ABSENT
        || Paths.find(data, Pointer.of(segments.subList(0, segments.size() - 1))) instanceof List;
  }

  /**
   * Returns the delta that undoes this one, from its revision back to its base. Undoing a creation
   * leads to an empty object under the same revision.
   */
  public Delta inverse() {
    return new Delta(
        to, from != null ? from : Context.of(to.id(), to.revision(), Map.of(), to.insertedAt()));
  }

  ObjectValue before() {
    return from == null ? ObjectValue.EMPTY : from.data;
  }

  ObjectValue after() {
    return to.data;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Delta that && Objects.equals(from, that.from) && to.equals(that.to);
  }

  @Override
  public int hashCode() {
    return Objects.hash(from, to);
  }

  /** Returns the id and revisions. It leaves out the data, so it is safe to log. */
  @Override
  public String toString() {
    String base = from == null ? "nothing" : from.revision().toString();
    return "Delta[" + to.id() + " from " + base + " to " + to.revision() + "]";
  }
}
