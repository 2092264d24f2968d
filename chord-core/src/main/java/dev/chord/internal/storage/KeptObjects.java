package dev.chord.internal.storage;

import dev.chord.internal.state.Draft;
import dev.chord.internal.state.LogInfo;
import dev.chord.internal.state.State;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Write;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** For a store that keeps objects: each entry holds the whole state, and nothing is encoded. */
final class KeptObjects implements StateKeeping {
  /** A state counts as at least a ninth of its heap, so ten times the bound always holds. */
  private static final int HEAP_FACTOR = 9;

  private final boolean bounded;

  KeptObjects(boolean bounded) {
    this.bounded = bounded;
  }

  @Override
  public boolean waits() {
    return false;
  }

  @Override
  public Proposal propose(Draft draft, long writer, long claimMillis, Deadline deadline) {
    State before = draft.base();
    // No reply is ever lost here, so a removal needs no record as its proof.
    if (draft.history() == null && (!draft.leavesRecord() || draft.needsProof())) {
      return Proposal.removal(draft.id(), Objects.requireNonNull(before));
    }
    Mark mark = Proposal.nextMark(before);
    State after =
        draft.toState(
            mark, claimMillis == 0 ? LogInfo.NONE : LogInfo.claiming(writer, mark, claimMillis));
    long least = bounded ? after.heapBytes(before) / HEAP_FACTOR : 0;
    Entry entry = Entry.holding(mark, after, Math.max(after.size(), least));
    return new Proposal(new Write.Replace(draft.id(), State.markOf(before), entry), before, after);
  }

  @Override
  public @Nullable State peek(String id, States states) {
    return states.read(id);
  }
}
