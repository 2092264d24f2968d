package dev.chord.engine;

import dev.chord.state.Draft;
import dev.chord.state.State;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Opens this instance's drafts, and makes of them the proposals that its store takes.
 *
 * @param writer tells this instance's commits from all others
 */
record Proposer(Settings settings, boolean keepsObjects, long writer) {
  Proposer(Settings settings, boolean keepsObjects) {
    this(settings, keepsObjects, ThreadLocalRandom.current().nextLong());
  }

  Draft draft(String id, @Nullable State state) {
    return new Draft(id, state, settings.rules(), settings.clock().millis());
  }

  Proposal propose(Draft draft) {
    return propose(draft, 0);
  }

  /** Also asks other writers to hold back for so long. */
  Proposal propose(Draft draft, long claimMillis) {
    return keepsObjects
        ? Proposal.holding(draft, writer, claimMillis)
        : Proposal.encoding(draft, writer, claimMillis);
  }
}
