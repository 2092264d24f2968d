package dev.chord.api;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A client's copy of one context. It takes sync answers, as objects or in their wire form. It
 * refuses a delta, or an {@link Sync.Unchanged}, that is meant for another revision than its own,
 * and then stays as it was; the last delta, given again, does nothing. {@link Sync.Full} and {@link
 * Sync.Missing} always apply, so give it the answers in order.
 *
 * <p>Thread-safe. But {@link #revision()} and {@link #data()} are two reads: to save them as a
 * pair, make both while no answer is being applied.
 */
public final class Replica {

  private record Held(@Nullable Revision revision, Map<String, @Nullable Object> data) {
    static final Held NOTHING = new Held(null, Bridge.copy(Map.of()));
  }

  private final AtomicReference<Held> held;

  /** Creates a replica that holds nothing. */
  public Replica() {
    held = new AtomicReference<>(Held.NOTHING);
  }

  /** Creates a replica that resumes from a state which the client has saved. */
  public Replica(Revision revision, Map<String, ?> data) {
    held = new AtomicReference<>(new Held(Objects.requireNonNull(revision), Bridge.copy(data)));
  }

  /** Returns the revision to give to {@code sync}; empty if the replica holds nothing. */
  public Optional<Revision> revision() {
    return Optional.ofNullable(now().revision());
  }

  /** Returns the data, deeply immutable; an empty map if the replica holds nothing. */
  public Map<String, @Nullable Object> data() {
    return now().data();
  }

  private Held now() {
    return Objects.requireNonNull(held.get());
  }

  /**
   * Applies an answer.
   *
   * @throws ConditionFailedException if it is for another revision: sync again from {@link
   *     #revision()}
   */
  public void apply(Sync answer) {
    if (answer instanceof Sync.Full full) {
      held.set(new Held(full.context().revision(), full.context().data()));
    } else if (answer instanceof Sync.Changed changed) {
      Delta delta = changed.delta();
      advance(delta.base().orElse(null), delta.revision(), delta::applyTo);
    } else if (answer instanceof Sync.Unchanged unchanged) {
      advance(unchanged.revision(), unchanged.revision(), data -> data);
    } else {
      Objects.requireNonNull(answer, "answer");
      held.set(Held.NOTHING);
    }
  }

  /**
   * Applies an answer in its wire form.
   *
   * @throws InvalidInputException if it is malformed
   * @throws ConditionFailedException if it is for another revision: sync again from {@link
   *     #revision()}
   */
  public void apply(String wireForm) {
    Map<String, @Nullable Object> answer = Json.parseObject(wireForm);
    String type = text(answer, "type");
    switch (type) {
      case "full" -> {
        if (!(answer.get("context") instanceof Map<?, ?> data)) {
          throw new InvalidInputException("The sync answer's 'context' must be an object");
        }
        held.set(new Held(revision(answer, "revision"), Bridge.object(data)));
      }
      case "changed" -> {
        UnaryOperator<Map<String, @Nullable Object>> patch = Bridge.patch(answer.get("patch"));
        boolean creates = answer.containsKey("base") && answer.get("base") == null;
        Revision base = creates ? null : revision(answer, "base");
        advance(base, revision(answer, "revision"), patch);
      }
      case "unchanged" -> apply(new Sync.Unchanged(revision(answer, "revision")));
      case "missing" -> held.set(Held.NOTHING);
      default -> throw new InvalidInputException("No sync answer is of type " + Bridge.quote(type));
    }
  }

  private static Revision revision(Map<String, @Nullable Object> answer, String name) {
    return Revision.parse(text(answer, name));
  }

  private static String text(Map<String, @Nullable Object> answer, String name) {
    if (answer.get(name) instanceof String text) {
      return text;
    }
    throw new InvalidInputException("The sync answer's '" + name + "' must be text");
  }

  private void advance(
      @Nullable Revision base, Revision next, UnaryOperator<Map<String, @Nullable Object>> step) {
    held.updateAndGet(
        old -> {
          if (Objects.equals(old.revision(), base)) {
            return new Held(next, step.apply(old.data()));
          } else if (next.equals(old.revision())) {
            return old; // The same answer, delivered twice.
          }
          throw new ConditionFailedException(
              "The answer is for a client that holds "
                  + Objects.toString(base, "nothing")
                  + ", but this replica holds "
                  + Objects.toString(old.revision(), "nothing"));
        });
  }
}
