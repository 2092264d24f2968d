package dev.chord.engine;

import dev.chord.api.ChordException;
import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import dev.chord.state.Draft;
import dev.chord.state.State;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Commits operations on many contexts in one exchange, each atomic by itself. Whatever is busy or
 * claimed, conflicts or needs a callback goes the ordinary way afterwards, when no other lane is
 * held.
 */
public final class Batches {
  private final Engine engine;

  Batches(Engine engine) {
    this.engine = engine;
  }

  /** An operation on one context, which calls no user code. */
  public static final class Job<T> {
    private final String id;
    private final Function<Draft, T> operation;
    private Request<T> request;
    private @Nullable State state;
    private boolean read;
    private boolean applied;
    private boolean done;

    public Job(String id, Function<Draft, T> operation) {
      this.id = id;
      this.operation = operation;
      this.request = new Request<>(operation);
    }

    /** Gives the state that the caller has just read, to save reading it again. */
    public Job<T> knowing(@Nullable State known) {
      state = known;
      read = true;
      return this;
    }

    public String id() {
      return id;
    }

    public Function<Draft, T> operation() {
      return operation;
    }

    /** Returns the result, or throws the job's failure. */
    public T result() {
      return request.result();
    }
  }

  /**
   * Runs a page of jobs on distinct ids. A failure of one context stays with its job; one of the
   * store is thrown, and any of the jobs may then have been applied.
   */
  public <T> void run(List<Job<T>> jobs) {
    engine.checkOpen();
    engine.transactions.checkOutside();
    if (!engine.keepsObjects() && jobs.size() > 1) {
      List<Lanes.Turn> turns = new ArrayList<>();
      try {
        List<Job<T>> free = new ArrayList<>();
        for (Job<T> job : jobs) {
          Lanes.Turn turn = engine.committer.lanes.tryEnter(job.id);
          if (turn != null) {
            turns.add(turn);
            free.add(job);
          }
        }
        Deadline deadline = Deadline.after(engine.settings.timeout());
        read(free, deadline);
        commit(free, deadline);
      } finally {
        turns.forEach(Lanes.Turn::leave);
      }
      engine.evictor.run();
    }
    for (Job<T> job : jobs) {
      if (!job.done) {
        runAlone(job);
      }
    }
  }

  private <T> void runAlone(Job<T> job) {
    engine.checkOpen();
    job.request = new Request<>(job.operation);
    engine.committer.execute(job.id, List.of(job.request), true);
    engine.evictor.run();
    Throwable failure = job.request.failure();
    if (failure instanceof StoreUnavailableException
        || failure instanceof OutcomeUnknownException) {
      throw (ChordException) failure;
    }
  }

  private <T> void read(List<Job<T>> jobs, Deadline deadline) {
    List<Job<T>> unread = jobs.stream().filter(job -> !job.read).toList();
    try {
      List<@Nullable State> states =
          engine.states.readEach(unread.stream().map(Job::id).toList(), deadline);
      for (int i = 0; i < unread.size(); i++) {
        unread.get(i).knowing(states.get(i));
      }
    } catch (CorruptDataException oneOfThem) {
      jobs.removeIf(job -> !job.read);
    }
  }

  private <T> void commit(List<Job<T>> jobs, Deadline deadline) {
    List<Job<T>> sent = new ArrayList<>();
    List<Draft> drafts = new ArrayList<>();
    List<Proposal> proposals = new ArrayList<>();
    for (Job<T> job : jobs) {
      if (State.isClaimed(job.state)) {
        continue;
      }
      Draft draft = engine.committer.proposer.draft(job.id, job.state);
      job.request.run(draft);
      if (!draft.isDirty()) {
        engine.states.saw(job.id, job.state);
        job.done = true;
      } else if (!engine.effects.mustExport(draft)) {
        sent.add(job);
        drafts.add(draft);
        proposals.add(engine.committer.proposer.propose(draft));
      }
    }
    if (sent.isEmpty()) {
      return;
    }
    try {
      List<Outcome> outcomes = engine.committer.courier.sendEach(proposals, deadline);
      for (int i = 0; i < sent.size(); i++) {
        settle(sent.get(i), drafts.get(i), proposals.get(i), outcomes.get(i), deadline);
      }
    } finally {
      sent.stream().filter(job -> !job.applied).forEach(job -> engine.effects.unsure(job.id));
    }
  }

  private void settle(
      Job<?> job, Draft draft, Proposal proposal, Outcome outcome, Deadline deadline) {
    Courier.Receipt receipt = engine.committer.courier.settle(proposal, outcome, deadline);
    if (receipt.applied()) {
      engine.states.forget(job.id);
      engine.effects.committed(draft);
      job.applied = true;
      job.done = true;
    } else if (proposal.wasRemovedMeanwhile(receipt.state())) {
      job.request.run(engine.committer.proposer.draft(job.id, null));
      job.done = true;
    } else {
      engine.effects.conflicted();
    }
  }
}
