package dev.chord.internal.edit;

import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Revision;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An edit: changes to the data, and the terms on which they are written. */
public final class PlannedEdit implements Edit {
  /** A change whose input is still the caller's. */
  interface Plan {
    /** Checks and copies the input. The template is data that the context may well hold. */
    UnaryOperator<ObjectValue> prepare(Binding binding, ObjectValue template);
  }

  private record Terms(boolean creates, @Nullable Revision expected, boolean absent, long ttl) {
    static final Terms CREATING = new Terms(true, null, false, 0);
    static final Terms EXISTING = new Terms(false, null, false, 0);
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
    return callsOut;
  }

  @Override
  public Edit andThen(Edit next) {
    Terms other = of(next).terms;
    if (other.expected() != null || other.absent() || other.ttl() != 0) {
      throw new InvalidInputException("Give conditions and a TTL to the combined edit");
    }
    List<Plan> both = new ArrayList<>(plans);
    both.addAll(of(next).plans);
    return new PlannedEdit(Operation.EDIT, both, terms, callsOut || of(next).callsOut);
  }

  @Override
  public Edit orCreate() {
    return with(new Terms(true, terms.expected(), terms.absent(), terms.ttl()));
  }

  @Override
  public Edit ifRevision(Revision revision) {
    Objects.requireNonNull(revision, "revision");
    return with(new Terms(terms.creates(), revision, terms.absent(), terms.ttl()));
  }

  @Override
  public Edit ifAbsent() {
    return with(new Terms(true, terms.expected(), true, terms.ttl()));
  }

  @Override
  public Edit withTtl(Duration ttl) {
    long millis = Lifetime.millis("A TTL", ttl);
    return with(new Terms(terms.creates(), terms.expected(), terms.absent(), millis));
  }

  private Edit with(Terms next) {
    if (next.absent() && next.expected() != null) {
      throw new InvalidInputException("An edit cannot be both ifAbsent and ifRevision");
    }
    return new PlannedEdit(kind, plans, next, callsOut);
  }

  public Function<Draft, Commit> prepare(Binding binding, ObjectValue template) {
    UnaryOperator<ObjectValue> change =
        plans.size() == 1 ? plans.get(0).prepare(binding, template) : prepareAll(binding);
    Terms given = terms; // The caller's input must not stay reachable from a queue.
    return draft -> {
      check(given, draft);
      Commit commit = draft.write(change.apply(draft.data()));
      if (given.ttl() > 0) {
        draft.setLifetime(Lifetime.own(given.ttl(), draft.now()));
      }
      return binding.tie(commit);
    };
  }

  private UnaryOperator<ObjectValue> prepareAll(Binding binding) {
    List<UnaryOperator<ObjectValue>> changes =
        plans.stream().map(plan -> plan.prepare(binding, ObjectValue.EMPTY)).toList();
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
