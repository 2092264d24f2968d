package dev.chord.web;

import java.security.Principal;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a user may do with a context. It is asked for each read, write and subscription, and
 * again on {@link ChordEndpoint#recheck}.
 *
 * <p>It runs on the endpoint's threads, several at once, so it sees no thread-local state of the
 * request. It may block briefly, as for a query. If it throws, the request fails.
 */
@FunctionalInterface
public interface AccessPolicy {
  /**
   * Returns the user's access.
   *
   * @param user the request's principal; null if nobody is logged in
   * @param contextId any text that a client chose; the context need not exist
   */
  Access access(@Nullable Principal user, String contextId);
}
