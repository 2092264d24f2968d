package dev.chord.system.campaign;

import static java.util.Comparator.comparingLong;

import dev.chord.system.campaign.Call.Moment;
import dev.chord.system.campaign.Call.Status;
import dev.chord.system.campaign.Model.Doc;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Looks, depth first, for an order of one group's calls that keeps real time and in which the
 * {@link Model} gives each its answer. A transaction is one call, so an order shows the group to be
 * strictly serializable. Tokens leave few orders open, which keeps the search close to linear.
 *
 * <p>A wrong choice, such as the order of a write and a change of expiry, can show only a hundred
 * calls later, and the search would first try all that the writes in doubt can do to the other
 * contexts in between. So it enters a state only if each context alone can be finished from there.
 */
final class Search {
  private static final int MAX_STATES = 400_000;
  private static final String SAVE = "the store keeps a copy";
  private static final String RESTORE = "the store rolls back";

  /**
   * The calls that have taken effect, the contexts after them, and those that a rollback brings.
   */
  private record State(BitSet done, List<Doc> docs, List<Doc> saved) {}

  private static final State START =
      new State(new BitSet(), Collections.nCopies(Round.GROUP, null), List.of());

  private final Model model;
  private final List<Call> calls;
  private final Evidence evidence;
  private final Map<Long, Integer> answeredByStart;
  private final List<Search> parts = new ArrayList<>();
  private final Map<State, Boolean> verdicts = new HashMap<>();

  /** The one context that this search is about, or -1 for all; and the calls that leave it out. */
  private final int only;

  private final BitSet foreign = new BitSet();
  private State furthest = START;

  Search(Model model, List<Call> group, Collection<History.Rollback> rollbacks) {
    this.model = model;
    only = -1;
    calls = new ArrayList<>(group);
    for (History.Rollback rollback : rollbacks) {
      calls.add(save(rollback, group.get(0).steps().get(0).slot() / Round.GROUP * Round.GROUP));
      Moment at = new Moment(rollback.restored(), 0);
      calls.add(new Call(RESTORE, List.of(), at, at, Status.ANSWERED, List.of(), 0));
    }
    calls.sort(comparingLong(call -> call.start().tick()));
    evidence = new Evidence(calls);
    answeredByStart = new HashMap<>();
    for (int i = 0; i < calls.size(); i++) {
      if (calls.get(i).status() == Status.ANSWERED) {
        answeredByStart.put(calls.get(i).start().tick(), i);
      }
    }
    for (int slot = 0; slot < Round.GROUP; slot++) {
      parts.add(new Search(this, slot));
    }
  }

  private Search(Search whole, int slot) {
    model = whole.model;
    only = slot;
    calls = whole.calls.stream().map(call -> call.partFor(slot)).toList();
    evidence = whole.evidence;
    answeredByStart = whole.answeredByStart;
    for (int i = 0; i < calls.size(); i++) {
      foreign.set(i, calls.get(i).steps().isEmpty() && !calls.get(i).client().equals(RESTORE));
    }
  }

  /** Taking the copy is a read of the whole group. */
  private static Call save(History.Rollback rollback, int firstSlot) {
    List<Step> steps = new ArrayList<>();
    List<Step.Answer> answers = new ArrayList<>();
    for (int slot = firstSlot; slot < firstSlot + Round.GROUP; slot++) {
      steps.add(new Step(Step.Kind.GET, slot));
      answers.add(Step.Answer.of(rollback.contexts().get(slot)));
    }
    return new Call(SAVE, steps, rollback.saved(), rollback.saved(), Status.ANSWERED, answers, 0);
  }

  /** Throws a {@link Violation} if it finds no order, or returns how many states it tried. */
  int run() {
    for (Search part : parts) {
      part.requireOrder(part.narrow(START));
    }
    requireOrder(START);
    return verdicts.size() + parts.stream().mapToInt(part -> part.verdicts.size()).sum();
  }

  private void requireOrder(State start) {
    furthest = start;
    if (!canFinish(start)) {
      throw new Violation("No order of the calls explains their answers" + describe(furthest));
    }
  }

  /** It keeps its own stack, as an order is thousands of calls long. */
  private boolean canFinish(State start) {
    record Fork(State state, Iterator<State> untried) {}
    Deque<Fork> path = new ArrayDeque<>();
    for (State state = start; ; state = path.element().untried().next()) {
      int done = state.done().cardinality();
      Boolean known = verdicts.get(state);
      if (done == calls.size() || Boolean.TRUE.equals(known)) {
        path.forEach(fork -> verdicts.put(fork.state(), true));
        return true;
      } else if (verdicts.size() >= MAX_STATES) {
        throw new Violation(
            "The search is inconclusive after " + MAX_STATES + " states" + describe(furthest));
      } else if (known == null) {
        // A path never comes back to a state, so it can count as a dead end until proved otherwise.
        verdicts.put(state, false);
        if (partsCanFinish(state)) {
          furthest = done > furthest.done().cardinality() ? state : furthest;
          path.push(new Fork(state, successors(state).iterator()));
        }
      }
      while (!path.isEmpty() && !path.element().untried().hasNext()) {
        path.pop();
      }
      if (path.isEmpty()) {
        return false;
      }
    }
  }

  private boolean partsCanFinish(State state) {
    return parts.stream().allMatch(part -> part.canFinish(part.narrow(state)));
  }

  /** Returns what a state of the whole group means for this search's context. */
  private State narrow(State state) {
    BitSet done = (BitSet) foreign.clone();
    done.or(state.done());
    return new State(done, narrow(state.docs()), narrow(state.saved()));
  }

  private List<Doc> narrow(List<Doc> docs) {
    List<Doc> own = new ArrayList<>(docs.size());
    for (int slot = 0; slot < docs.size(); slot++) {
      own.add(slot == only ? docs.get(slot) : null);
    }
    return own;
  }

  /** Returns the calls that can come next, those that ended first at the front. */
  private List<Integer> ready(State state) {
    List<Integer> ready = new ArrayList<>();
    long firstEnd = Long.MAX_VALUE;
    for (int i = state.done().nextClearBit(0);
        i < calls.size() && calls.get(i).start().tick() <= firstEnd;
        i = state.done().nextClearBit(i + 1)) {
      firstEnd = Math.min(firstEnd, calls.get(i).end().tick());
      Integer before = answeredByStart.get(calls.get(i).follows());
      if (before == null || state.done().get(before)) {
        ready.add(i);
      }
    }
    ready.sort(comparingLong(i -> calls.get(i).end().tick()));
    return ready;
  }

  /** Returns the states after one more call, the likeliest first. */
  private List<State> successors(State state) {
    List<State> likely = new ArrayList<>();
    List<State> unlikely = new ArrayList<>();
    List<State> needed = new ArrayList<>();
    List<Integer> ready = ready(state);
    Call urgent =
        ready.stream()
            .map(calls::get)
            .filter(call -> call.status() == Status.ANSWERED)
            .findFirst()
            .orElse(null);
    for (int index : ready) {
      Call call = calls.get(index);
      BitSet done = (BitSet) state.done().clone();
      done.set(index);
      if (call.client().equals(RESTORE)) {
        likely.add(new State(done, state.saved(), List.of()));
        continue;
      }
      boolean saves = call.client().equals(SAVE);
      if (call.status() == Status.UNKNOWN && index == ready.get(0)) {
        likely.add(new State(done, state.docs(), state.saved()));
      }
      for (List<Doc> docs : outcomes(state.docs(), call)) {
        State next = new State(done, docs, saves ? docs : state.saved());
        if (call.status() == Status.UNKNOWN) {
          if (!docs.equals(state.docs())) {
            (leadsTo(urgent, state.docs(), docs) ? needed : unlikely).add(next);
          }
        } else if (!saves && call.changesNothing()) {
          // It fits here, and no other call can tell where it stands.
          return new ArrayList<>(List.of(next));
        } else {
          likely.add(next);
        }
      }
    }
    // A write that spans a rollback is there twice, and the copy that was answered is the likelier.
    likely.addAll(
        needed.stream().anyMatch(next -> hasTwin(next, likely)) ? likely.size() : 0, needed);
    likely.addAll(unlikely);
    likely.removeIf(next -> strands(state, next));
    return likely;
  }

  /** Returns whether a write in doubt brings a log nearer to the one that a call has seen. */
  private static boolean leadsTo(Call call, List<Doc> before, List<Doc> after) {
    for (int i = 0; call != null && i < call.steps().size(); i++) {
      int slot = call.steps().get(i).slot() % Round.GROUP;
      Seen seen = call.answers().get(i).seen();
      Doc doc = after.get(slot);
      if (seen != null
          && doc != null
          && !doc.equals(before.get(slot))
          && Collections.indexOfSubList(seen.log(), doc.log()) == 0) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasTwin(State state, List<State> others) {
    return others.stream()
        .anyMatch(
            other ->
                IntStream.range(0, Round.GROUP)
                    .allMatch(
                        slot -> Evidence.isAlike(state.docs().get(slot), other.docs().get(slot))));
  }

  private boolean strands(State state, State next) {
    for (int slot = 0; slot < Round.GROUP; slot++) {
      Doc saved = next.saved().isEmpty() ? null : next.saved().get(slot);
      Doc before = state.docs().get(slot);
      if (evidence.strands(before, next.docs().get(slot), saved, state.done(), next.done())) {
        return true;
      }
    }
    return false;
  }

  private List<List<Doc>> outcomes(List<Doc> before, Call call) {
    List<List<Doc>> outcomes = List.of(before);
    for (int i = 0; i < call.steps().size(); i++) {
      Step step = call.steps().get(i);
      int slot = step.slot() % Round.GROUP;
      List<List<Doc>> next = new ArrayList<>();
      for (List<Doc> docs : outcomes) {
        for (Doc doc : model.outcomes(docs.get(slot), call, step, call.answers().get(i))) {
          List<Doc> changed = new ArrayList<>(docs);
          changed.set(slot, evidence.blur(doc));
          next.add(changed);
        }
      }
      outcomes = next;
    }
    return outcomes;
  }

  private String describe(State state) {
    StringBuilder text = new StringBuilder(". The longest order ends with these contexts:");
    state.docs().forEach(doc -> text.append("\n    ").append(doc));
    List<Integer> ready = ready(state);
    // What rules an order out can be an answer that came later.
    long until = calls.get(ready.get(0)).end().tick() + 100;
    long since = calls.get(ready.get(0)).start().tick() - 100;
    text.append("\nThe calls around there (+ ordered, ! must come next, - open):");
    for (int i = 0; i < calls.size() && calls.get(i).start().tick() <= until; i++) {
      if (calls.get(i).end().tick() >= since && !foreign.get(i)) {
        text.append(state.done().get(i) ? "\n  + " : i == ready.get(0) ? "\n  ! " : "\n  - ");
        text.append(calls.get(i));
      }
    }
    return text.toString();
  }
}
