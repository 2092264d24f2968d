package dev.chord.internal.web.live;

import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.security.Principal;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Bounds what a user shows in a context over all sockets, since presence needs no right to write.
 * Those who are not logged in count as one user.
 */
public final class PresenceQuota {
  private static final long MOST_BYTES = 512 * 1024;

  private record Account(@Nullable String user, String contextId) {}

  private final Map<Account, Long> taken = new HashMap<>();

  /** Takes bytes, or throws the refusal. A negative count gives them back. */
  public synchronized void take(@Nullable Principal user, String contextId, long bytes) {
    Account account = new Account(user == null ? null : user.getName(), contextId);
    long total = taken.getOrDefault(account, 0L) + bytes;
    if (total > MOST_BYTES) {
      throw new Problem(
          ProblemType.TOO_MANY_REQUESTS,
          "The limit is " + MOST_BYTES + " bytes of presence for one user in one context");
    } else if (total == 0) {
      taken.remove(account);
    } else {
      taken.put(account, total);
    }
  }
}
