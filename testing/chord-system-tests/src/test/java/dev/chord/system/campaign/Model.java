package dev.chord.system.campaign;

import dev.chord.system.campaign.Step.Answer;
import dev.chord.system.campaign.Step.Kind;
import java.util.ArrayList;
import java.util.List;

/** What one context does when calls come one at a time. It shares no code with the engine. */
final class Model {
  /**
   * A context; null stands for none.
   *
   * @param stamp null if the write that made this version was never answered
   */
  record Doc(long version, Long stamp, List<Integer> log, Life life) {
    boolean mayBe(Seen seen) {
      return version == seen.revision().version()
          && (stamp == null || stamp == seen.revision().stamp())
          && log.equals(seen.log());
    }

    Doc with(Life next) {
      return new Doc(version, stamp, log, next);
    }
  }

  private final long contextTtl;

  Model(long contextTtl) {
    this.contextTtl = contextTtl;
  }

  /** Returns each state in which a step can leave a context while giving that answer. */
  List<Doc> outcomes(Doc stored, Call call, Step step, Answer answer) {
    List<Doc> outcomes = new ArrayList<>(2);
    if (stored != null && stored.life().mayBeOnDuring(call)) {
      onLive(stored, call, step, answer, outcomes);
    }
    if (stored == null || stored.life().mayBeOverDuring(call)) {
      onMissing(stored, call, step, answer, outcomes);
    }
    return outcomes;
  }

  private void onLive(Doc doc, Call call, Step step, Answer answer, List<Doc> outcomes) {
    boolean holds =
        step.expected() == null ? step.kind() != Kind.CREATE : doc.mayBe(step.expected());
    boolean mayFail = !holds || (step.expected() != null && doc.stamp() == null);
    if (mayFail && answer.allows(false)) {
      outcomes.add(doc);
    }
    if (!holds || !answer.allows(true)) {
      return;
    } else if (step.token() != 0) {
      write(doc, call, step, answer, outcomes);
    } else if (answer.seen() == null || doc.mayBe(answer.seen())) {
      outcomes.add(
          switch (step.kind()) {
            case DELETE, DELETE_AT, TAKE -> null;
            case EXPIRE -> doc.with(Life.starting(call, true, step.ttl()));
            case TOUCH -> doc.with(Life.starting(call, doc.life().own(), doc.life().ttl()));
            case NEVER -> doc.with(Life.EXEMPT);
            default -> doc;
          });
    }
  }

  /** An expired context stays in the model, for calls that read the clock before its deadline. */
  private void onMissing(Doc expired, Call call, Step step, Answer answer, List<Doc> outcomes) {
    if (step.kind() == Kind.APPEND || step.kind() == Kind.SET || step.kind() == Kind.CREATE) {
      if (answer.allows(true)) {
        write(null, call, step, answer, outcomes);
      }
    } else if (answer.allows(false)) {
      outcomes.add(expired);
    }
  }

  private void write(Doc old, Call call, Step step, Answer answer, List<Doc> outcomes) {
    List<Integer> log = new ArrayList<>();
    if (old != null && step.kind() != Kind.SET) {
      log.addAll(old.log());
    }
    log.add(step.token());
    Life life;
    if (step.ttl() > 0) {
      life = Life.starting(call, true, step.ttl());
    } else {
      life = old != null && old.life().own() ? old.life() : Life.starting(call, false, contextTtl);
    }
    Seen seen = answer.seen();
    Long stamp = seen == null ? null : seen.revision().stamp();
    Doc next = new Doc(old == null ? 1 : old.version() + 1, stamp, log, life);
    if (seen == null || next.mayBe(seen)) {
      outcomes.add(next);
    }
  }
}
