package dev.chord.internal.web.access;

import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.web.AccessPolicy;
import java.security.Principal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The policy's answer, with whom and what it was asked about. */
public record Permit(@Nullable Principal user, String contextId, Grant grant) {
  public static Permit ask(AccessPolicy policy, @Nullable Principal user, String contextId) {
    try {
      Grant grant = (Grant) Objects.requireNonNull(policy.access(user, contextId));
      return new Permit(user, contextId, grant);
    } catch (RuntimeException e) {
      // A policy that reads a context can find the store down, which is worth another try.
      throw ProblemType.of(e).isTemporary()
          ? Problem.of(e)
          : Problem.faultOf("The access policy", e);
    }
  }

  /** Returns the view, if the user may read. */
  public View view() {
    require(grant.reads(), "read this context");
    return grant.view();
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
    return Problem.of(failure, grant.hidesData());
  }
}
