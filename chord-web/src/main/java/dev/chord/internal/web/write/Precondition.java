package dev.chord.internal.web.write;

import dev.chord.api.Revision;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The revisions that a context must have one of, and must have none of. An empty list asks nothing,
 * and {@link #ANY} matches every context that exists.
 */
public record Precondition(List<String> match, List<String> noneMatch) {
  public static final String ANY = "*";

  public boolean isEmpty() {
    return match.isEmpty() && noneMatch.isEmpty();
  }

  /** Returns whether a list names the revision, which is null for a missing context. */
  public static boolean names(List<String> list, @Nullable Revision revision) {
    return revision != null
        && !list.isEmpty()
        && (list.contains(ANY) || list.contains(revision.toString()));
  }

  void check(@Nullable Revision current) {
    if ((!match.isEmpty() && !names(match, current)) || names(noneMatch, current)) {
      throw new Problem(
          ProblemType.PRECONDITION_FAILED,
          current == null ? "The context does not exist" : "The context is at " + current);
    }
  }
}
