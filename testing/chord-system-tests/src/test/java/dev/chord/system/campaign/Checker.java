package dev.chord.system.campaign;

import dev.chord.api.Revision;
import dev.chord.system.campaign.Call.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Judges a history by what the callers saw. Of the store it knows only its faults. */
final class Checker {
  private final History history;
  private final Model model;
  private final boolean knowsStragglers;

  /**
   * Creates a checker.
   *
   * @param knowsStragglers whether the history has every commit that outlived its reply
   */
  Checker(History history, long contextTtl, boolean knowsStragglers) {
    this.history = history;
    this.model = new Model(contextTtl);
    this.knowsStragglers = knowsStragglers;
  }

  /** Throws a {@link Violation}, or returns how many states the search went through. */
  long check() {
    checkSightings();
    Map<Integer, List<Call>> groups = new HashMap<>();
    for (Call call : history.calls) {
      int group = call.steps().get(0).slot() / Round.GROUP;
      groups.computeIfAbsent(group, unused -> new ArrayList<>()).addAll(effectsOf(call));
    }
    long states = 0;
    for (List<Call> calls : groups.values()) {
      states += new Search(model, calls, history.rollbacks).run();
    }
    return states;
  }

  private void checkSightings() {
    Map<Integer, Call> refused = new HashMap<>();
    List<Seen> sightings = new ArrayList<>(history.deliveries);
    for (Call call : history.calls) {
      for (int i = 0; i < call.steps().size(); i++) {
        Step.Answer answer = call.answers().get(i);
        if (answer.seen() != null) {
          sightings.add(answer.seen());
        }
        if ((call.status() == Status.REFUSED || !answer.allows(true))
            && rollbacksDuring(call).isEmpty()) {
          refused.put(call.steps().get(i).token(), call);
        }
      }
    }
    Map<Revision, Seen> byRevision = new HashMap<>();
    for (Seen seen : sightings) {
      Seen other = byRevision.putIfAbsent(seen.revision(), seen);
      if (other == null) {
        checkTokens(seen, refused);
      } else if (!other.equals(seen)) {
        throw new Violation("One revision has two contents: " + seen + " and " + other);
      }
    }
    for (Viewer.Sighting view : history.views) {
      Seen whole = byRevision.get(view.revision());
      if (whole != null && !view.data().equals(Viewer.view(whole.log(), view.parity()))) {
        throw new Violation("A viewer of " + whole + " held " + view);
      }
    }
  }

  private static void checkTokens(Seen seen, Map<Integer, Call> refused) {
    Set<Integer> tokens = new HashSet<>();
    for (int token : seen.log()) {
      if (!tokens.add(token)) {
        throw new Violation("The write #" + token + " was applied twice: " + seen);
      } else if (refused.containsKey(token)) {
        throw new Violation("A refused write was applied: " + refused.get(token) + " in " + seen);
      }
    }
  }

  /** Returns what must, and what may, have taken effect for a call. */
  private List<Call> effectsOf(Call call) {
    if (call.isRead()) {
      return call.status() == Status.ANSWERED ? List.of(call) : List.of();
    }
    List<Call> effects = new ArrayList<>();
    List<History.Rollback> rollbacks = rollbacksDuring(call);
    // Whatever its answer, an earlier attempt can have been applied and then rolled back.
    for (History.Rollback rollback : rollbacks) {
      long from = Math.max(call.start().tick(), rollback.saved().tick());
      if (mayBeUnreported(call, from, rollback.restored())) {
        effects.add(call.possible(from, rollback.restored()));
      }
    }
    // A delete takes another log as proof that there was none in between, which a rollback belies.
    boolean misled = !rollbacks.isEmpty() && call.steps().get(0).kind() == Step.Kind.DELETE;
    if (call.status() == Status.UNKNOWN || misled) {
      effects.add(call.possible(call.start().tick(), lastChance(call)));
    } else if (call.status() == Status.ANSWERED) {
      effects.add(call);
    }
    return effects;
  }

  private boolean mayBeUnreported(Call call, long from, long to) {
    return history.unreported.stream()
        .filter(commit -> from < commit.tick() && commit.tick() < to)
        .anyMatch(commit -> call.steps().stream().anyMatch(step -> step.slot() == commit.slot()));
  }

  private List<History.Rollback> rollbacksDuring(Call call) {
    return history.rollbacks.stream().filter(each -> call.spans(each.restored())).toList();
  }

  /** A write in doubt can be in another caller's commit, and that can outlive its reply. */
  private long lastChance(Call call) {
    if (!knowsStragglers) {
      return Long.MAX_VALUE;
    }
    long sent = call.end().tick();
    for (Call other : history.calls) {
      sent = other.spans(call.end().tick()) ? Math.max(sent, other.end().tick()) : sent;
    }
    long ended = sent;
    for (History.Straggler straggler : history.stragglers) {
      ended = straggler.sent() < sent ? Math.max(ended, straggler.ended()) : ended;
    }
    return ended;
  }
}
