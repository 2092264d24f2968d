package dev.chord.internal.web.access;

import dev.chord.Chord;
import dev.chord.Watch;
import dev.chord.internal.subscription.ContextWatch;
import dev.chord.internal.subscription.Lens;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.web.AccessPolicy;
import java.security.Principal;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/**
 * The policy's answer, with whom and what it was asked about.
 *
 * @param watch the context under the user's view
 */
public record Permit(@Nullable Principal user, String contextId, Grant grant, Watch watch) {
  /** Checks the id and asks the policy, or throws the problem. */
  public static Permit ask(
      Chord chord, AccessPolicy policy, @Nullable Principal user, String contextId) {
    Watch whole;
    try {
      whole = chord.watch(contextId);
    } catch (RuntimeException e) {
      throw Problem.of(e);
    }
    try {
      Grant grant = (Grant) policy.access(user, contextId);
      Grant.View view = grant.view();
      return new Permit(
          user, contextId, grant, view == null ? whole : whole.view(view.name(), view.function()));
    } catch (RuntimeException e) {
      // A policy that reads a context can find the store down, which is worth another try.
      throw ProblemType.of(e).isTemporary()
          ? Problem.of(e)
          : Problem.faultOf("The access policy", e);
    }
  }

  /** Returns what applies the user's view, whether or not the user may read. */
  public Lens lens() {
    return ((ContextWatch) watch).lens();
  }

  /** Returns the clock by which the context's keys age. */
  public InstantSource clock() {
    return ((ContextWatch) watch).clock();
  }

  /** Returns this permit, or throws the refusal if the user may not read. */
  public Permit toRead() {
    require(grant.reads(), "read this context");
    return this;
  }

  public void require(boolean allowed, String action) {
    if (!allowed) {
      throw refusal(action);
    }
  }

  public Problem refusal(String action) {
    return user == null
        ? new Problem(ProblemType.UNAUTHENTICATED, "Log in to " + action)
        : new Problem(ProblemType.FORBIDDEN, "You may not " + action);
  }

  /** Returns what this user may be told of a failure. */
  public Problem explain(Throwable failure) {
    return Problem.of(failure, !grant.reads() || grant.view() != null);
  }
}
