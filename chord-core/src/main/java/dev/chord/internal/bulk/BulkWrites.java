package dev.chord.internal.bulk;

import dev.chord.api.ChordException;
import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.commit.CommitPipeline;
import dev.chord.internal.commit.CommitSender;
import dev.chord.internal.commit.Evictor;
import dev.chord.internal.commit.Lanes;
import dev.chord.internal.commit.Request;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.OutlineState;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.StateKeeping;
import dev.chord.internal.storage.States;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Commits operations on many contexts in one exchange, each atomic by itself. Whatever is busy or
 * claimed, conflicts or needs a callback goes the ordinary way afterwards, when no other lane is
 * held.
 */
public record BulkWrites(
    Calls calls,
    Duration timeout,
    States states,
    StateKeeping keeping,
    Lanes lanes,
    CommitPipeline pipeline,
    Evictor evictor,
    Writes writes) {

  /** An operation on one context, which calls no user code. */
  public static final class Job<T> extends Request<T> {
    private final String id;
    private @Nullable State state;
    private boolean read;
    private boolean done;

    public Job(String id, Function<Draft, T> operation) {
      super(operation);
      this.id = id;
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
  }

  /**
   * Runs a page of jobs on distinct ids. A failure of one context stays with its job; one of the
   * store is thrown, and any of the jobs may then have been applied.
   */
  public <T> void run(List<Job<T>> jobs) {
    calls.checkWritable();
    if (keeping.waits() && jobs.size() > 1) {
      List<Lanes.Turn> turns = new ArrayList<>();
      try {
        List<Job<T>> free = new ArrayList<>();
        for (Job<T> job : jobs) {
          Lanes.Turn turn = lanes.tryEnter(job.id);
          if (turn != null) {
            turns.add(turn);
            free.add(job);
          }
        }
        Deadline deadline = Deadline.after(timeout);
        read(free, deadline);
        commit(free, deadline);
      } finally {
        turns.forEach(Lanes.Turn::leave);
      }
      evictor.run();
    }
    for (Job<T> job : jobs) {
      if (!job.done) {
        runAlone(job);
      }
    }
  }

  private <T> void runAlone(Job<T> job) {
    if (job.state instanceof OutlineState) {
      try {
        job.succeed(writes.remove(job.id, job.operation()));
      } catch (ChordException e) {
        job.fail(e);
      }
    } else {
      writes.executeAll(job.id, List.of(job), true);
    }
    Throwable failure = job.failure();
    if (failure instanceof StoreUnavailableException
        || failure instanceof OutcomeUnknownException) {
      throw (ChordException) failure;
    }
  }

  private <T> void read(List<Job<T>> jobs, Deadline deadline) {
    List<Job<T>> unread = jobs.stream().filter(job -> !job.read).toList();
    try {
      List<@Nullable State> read = states.readEach(unread.stream().map(Job::id).toList(), deadline);
      for (int i = 0; i < unread.size(); i++) {
        unread.get(i).knowing(read.get(i));
      }
    } catch (CorruptDataException oneOfThem) {
      jobs.removeIf(job -> !job.read);
    }
  }

  private <T> void commit(List<Job<T>> jobs, Deadline deadline) {
    List<Job<T>> sent = new ArrayList<>();
    List<Draft> drafts = new ArrayList<>();
    List<String> unchanged = new ArrayList<>();
    for (Job<T> job : jobs) {
      if (State.isClaimed(job.state)) {
        continue;
      }
      Draft draft = pipeline.draft(job.id, job.state);
      job.run(draft);
      if (!draft.isDirty()) {
        pipeline.noteRead(draft);
        unchanged.add(job.id);
        job.done = true;
      } else if (!pipeline.exports(draft)) {
        sent.add(job);
        drafts.add(draft);
      }
    }
    pipeline.commitNothing(unchanged, deadline);
    List<CommitSender.Receipt> receipts =
        sent.isEmpty() ? List.of() : pipeline.commitEach(drafts, deadline);
    for (int i = 0; i < sent.size(); i++) {
      Job<T> job = sent.get(i);
      if (receipts.get(i).removedByAnother()) {
        job.run(pipeline.draft(job.id, null));
      }
      job.done = receipts.get(i).applied() || receipts.get(i).removedByAnother();
    }
  }
}
