package dev.chord.api;

import com.fasterxml.jackson.annotation.JsonValue;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The difference between two states of a context. It depends on those two alone, whatever happened
 * in between. Any Jackson mapper writes it as {@link Json#write} does. Deeply immutable. It refers
 * to both states, so keep its formatted form instead where memory matters.
 */
public final class Delta {
  private final @Nullable Context from;
  private final Context to;

  /** For {@link Commit}, which is a released record and so can get no component. */
  final boolean repeat;

  private volatile @Nullable List<Change> changes;

  Delta(@Nullable Context from, Context to, boolean repeat) {
    this.repeat = repeat;
    this.from = from;
    this.to = Objects.requireNonNull(to, "to");
  }

  /**
   * Returns the delta that leads from one state, or from none if null, to another. It has the id of
   * {@code to}.
   */
  public static Delta between(@Nullable Context from, Context to) {
    return new Delta(from, to, false);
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
    List<Change> known = changes;
    if (known == null) {
      known = Bridge.diff(this);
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
  public Map<String, @Nullable Object> applyTo(Map<String, ?> data) {
    return Bridge.apply(this, data);
  }

  /**
   * Returns the delta that undoes this one, from its revision back to its base. Undoing a creation
   * leads to an empty object under the same revision.
   */
  public Delta inverse() {
    return new Delta(
        to,
        from != null ? from : Context.of(to.id(), to.revision(), Map.of(), to.insertedAt()),
        false);
  }

  @JsonValue
  Object wireForm() {
    return Bridge.wireForm(this);
  }

  @Nullable Context from() {
    return from;
  }

  Context to() {
    return to;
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
