package dev.chord.internal.edit;

import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Delta;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Revision;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.RetryKeys;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An edit: changes to the data, and the terms on which they are written. */
public final class PlannedEdit implements Edit {
  /** A change whose input is still the caller's. */
  interface Plan {
    /** Checks and copies the input. The template is data that the context may well hold. */
    UnaryOperator<ObjectValue> prepare(
        Binding binding, ObjectValue template, RequestDigest request);
  }

  private record Terms(
      boolean creates, @Nullable Revision expected, boolean absent, long ttl, Extras extras) {
    static final Terms CREATING = new Terms(true, null, false, 0, Extras.NONE);
    static final Terms EXISTING = new Terms(false, null, false, 0, Extras.NONE);
  }

  /** The terms that few edits have. The key is a digest. */
  private record Extras(
      @Nullable String key,
      @Nullable Instant firstSent,
      @Nullable Function<@Nullable Context, Edit> decider,
      @Nullable Consumer<Delta> judge) {
    static final Extras NONE = new Extras(null, null, null, null);
  }

  private final Operation kind;
  private final List<Plan> plans;
  private final Terms terms;
  private final boolean callsOut;

  PlannedEdit(Operation kind, boolean creates, Plan plan) {
    this(kind, List.of(plan), creates ? Terms.CREATING : Terms.EXISTING, kind == Operation.COMPUTE);
  }

  private PlannedEdit(Operation kind, List<Plan> plans, Terms terms, boolean callsOut) {
    this.kind = kind;
    this.plans = plans;
    this.terms = terms;
    this.callsOut = callsOut;
  }

  public static PlannedEdit of(Edit edit) {
    return (PlannedEdit) Objects.requireNonNull(edit, "edit");
  }

  public Operation kind() {
    return kind;
  }

  public boolean callsOut() {
    return callsOut || terms.extras().judge() != null;
  }

  @Override
  public Edit andThen(Edit next) {
    Terms other = of(next).terms;
    if (other.expected() != null
        || other.absent()
        || other.ttl() != 0
        || !other.extras().equals(Extras.NONE)) {
      throw new InvalidInputException("Give conditions, a key and a TTL to the combined edit");
    }
    List<Plan> both = new ArrayList<>(plans);
    both.addAll(of(next).plans);
    return new PlannedEdit(Operation.EDIT, both, terms, callsOut || of(next).callsOut);
  }

  @Override
  public Edit orCreate() {
    return with(new Terms(true, terms.expected(), terms.absent(), terms.ttl(), terms.extras()));
  }

  @Override
  public Edit ifRevision(Revision revision) {
    Objects.requireNonNull(revision, "revision");
    return with(new Terms(terms.creates(), revision, terms.absent(), terms.ttl(), terms.extras()));
  }

  @Override
  public Edit ifAbsent() {
    return with(new Terms(true, terms.expected(), true, terms.ttl(), terms.extras()));
  }

  @Override
  public Edit withTtl(Duration ttl) {
    long millis = Lifetime.millis("A TTL", ttl);
    return with(
        new Terms(terms.creates(), terms.expected(), terms.absent(), millis, terms.extras()));
  }

  @Override
  public Edit once(String key) {
    return keyed(key, null);
  }

  @Override
  public Edit once(String key, Instant firstSent) {
    return keyed(key, Objects.requireNonNull(firstSent, "firstSent"));
  }

  private Edit keyed(@Nullable String key, @Nullable Instant firstSent) {
    if (key == null || key.isEmpty()) {
      throw new InvalidInputException("A key must not be " + (key == null ? "null" : "empty"));
    }
    RequestDigest digest = RequestDigest.start();
    digest.note("key", key);
    return with(
        new Extras(digest.finish(15), firstSent, terms.extras().decider(), terms.extras().judge()));
  }

  /** Returns an edit that a judge can refuse, by throwing, once it has seen what would change. */
  public Edit checkedBy(Consumer<Delta> judge) {
    Extras old = terms.extras();
    return with(
        new Extras(
            old.key(),
            old.firstSent(),
            old.decider(),
            old.judge() == null ? judge : old.judge().andThen(judge)));
  }

  Edit decidedBy(Function<@Nullable Context, Edit> decider) {
    return with(new Extras(null, null, decider, null));
  }

  private Edit with(Extras extras) {
    return with(new Terms(terms.creates(), terms.expected(), terms.absent(), terms.ttl(), extras));
  }

  private Edit with(Terms next) {
    if (next.absent() && next.expected() != null) {
      throw new InvalidInputException("An edit cannot be both ifAbsent and ifRevision");
    }
    return new PlannedEdit(kind, plans, next, callsOut);
  }

  /** Returns what the edit makes of some data, without its conditions and without writing. */
  public ObjectValue applyTo(ObjectValue data) {
    Limits limits = new Limits(2 * Values.size(data) + (16 << 20), Limits.MAX_DEPTH);
    return prepareAll(new Binding(limits, null), RequestDigest.UNUSED).apply(data);
  }

  public Function<Draft, Commit> prepare(Binding binding, ObjectValue template) {
    Terms given = terms; // The caller's input must not stay reachable from a queue.
    String key = given.extras().key();
    RequestDigest digest = key == null ? RequestDigest.UNUSED : RequestDigest.start();
    UnaryOperator<ObjectValue> change =
        plans.size() == 1
            ? plans.get(0).prepare(binding, template, digest)
            : prepareAll(binding, digest);
    if (key == null) {
      return draft -> write(draft, given, change, binding);
    }
    String request = digest.finish(6);
    return draft -> {
      Context head = draft.context();
      if (RetryKeys.isRepeat(draft, key, request, given.extras().firstSent()) && head != null) {
        return binding.tie(Commit.repeat(head));
      }
      Commit commit = write(draft, given, change, binding);
      RetryKeys.record(draft, key, request);
      return commit;
    };
  }

  private static Commit write(
      Draft draft, Terms terms, UnaryOperator<ObjectValue> change, Binding binding) {
    check(terms, draft);
    Function<@Nullable Context, Edit> decider = terms.extras().decider();
    Consumer<Delta> judge = terms.extras().judge();
    Context before = draft.context();
    Commit commit;
    if (decider != null) {
      PlannedEdit chosen = of(decider.apply(before == null ? null : binding.tie(before)));
      commit =
          (judge == null ? chosen : of(chosen.checkedBy(judge)))
              .prepare(binding, draft.data())
              .apply(draft);
    } else {
      ObjectValue data = change.apply(draft.data());
      if (judge != null) {
        binding.limits().check(data);
        judge.accept(
            Delta.between(
                before, Context.of(draft.id(), before == null ? 1 : before.version() + 1, data)));
      }
      commit = binding.tie(draft.write(data));
    }
    if (terms.ttl() > 0) {
      draft.setLifetime(Lifetime.own(terms.ttl(), draft.now()));
    }
    return commit;
  }

  private UnaryOperator<ObjectValue> prepareAll(Binding binding, RequestDigest digest) {
    List<UnaryOperator<ObjectValue>> changes =
        plans.stream().map(plan -> plan.prepare(binding, ObjectValue.EMPTY, digest)).toList();
    return data -> {
      for (UnaryOperator<ObjectValue> change : changes) {
        data = change.apply(data);
        binding.limits().check(data);
      }
      return data;
    };
  }

  private static void check(Terms terms, Draft draft) {
    Context context = draft.context();
    if (terms.expected() != null) {
      checkRevision(draft, terms.expected());
    } else if (terms.absent() && context != null) {
      throw new ConditionFailedException("The context " + Values.quote(draft.id()) + " exists");
    } else if (!terms.creates() && context == null) {
      throw new ContextNotFoundException(draft.id());
    }
  }

  /** Throws {@link ConditionFailedException} unless the context is at that revision. */
  public static void checkRevision(Draft draft, Revision expected) {
    Context context = draft.context();
    if (context == null || !context.revision().equals(expected)) {
      String found = context == null ? "does not exist" : "is at " + context.revision();
      throw new ConditionFailedException(
          "The context " + Values.quote(draft.id()) + " " + found + "; expected " + expected);
    }
  }

  @Override
  public String toString() {
    return "Edit[" + kind + "]";
  }
}
