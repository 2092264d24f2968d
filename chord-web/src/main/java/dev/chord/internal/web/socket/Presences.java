package dev.chord.internal.web.socket;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.chord.Presence;
import dev.chord.api.Pointer;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.security.Principal;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The paths that one socket has joined. Used by its tasks, one at a time. */
final class Presences {
  /** About what a context keeps of a holder beside its path and value. */
  private static final int HOLDER_BYTES = 32;

  /** The path is as the client gave it, so that it can leave whatever the policy says by then. */
  private record Place(String contextId, @Nullable Pointer path) {}

  /** Makes the changes to one place in order, each after the one before has ended. */
  private final class Holder {
    final String contextId;
    final Pointer path;
    CompletableFuture<?> last = completedFuture(null);
    volatile @Nullable Presence presence;

    /** The most that it has shown since it joined: after a failure, an older value may stand. */
    private long bytes;

    Holder(String contextId, Pointer path) {
      this.contextId = contextId;
      this.path = path;
    }

    CompletableFuture<?> show(@Nullable Object value) {
      return next(
          () -> {
            reserve(
                Math.max(
                    bytes, HOLDER_BYTES + Values.utf8Length(path.toString()) + Values.size(value)));
            Presence joined = presence;
            return joined != null
                ? joined.setAsync(value)
                : hub.chord
                    .async()
                    .join(contextId, path.toString(), value)
                    .thenAccept(made -> presence = made);
          });
    }

    CompletableFuture<?> leave() {
      return next(
          () -> {
            Presence joined = presence;
            presence = null;
            return joined == null ? completedFuture(null) : joined.closeAsync();
          });
    }

    private CompletableFuture<?> next(Supplier<CompletableFuture<?>> change) {
      last =
          last.handle((result, failure) -> change)
              .thenCompose(Supplier::get)
              .whenComplete((result, failure) -> reserve(presence == null ? 0 : bytes));
      return last;
    }

    private void reserve(long total) {
      hub.presenceQuota.take(user, contextId, total - bytes);
      bytes = total;
    }

    boolean isVacant() {
      return last.isDone() && presence == null;
    }
  }

  private final Map<Place, Holder> holders = new HashMap<>();
  private final Hub hub;
  private final @Nullable Principal user;

  Presences(Hub hub, @Nullable Principal user) {
    this.hub = hub;
    this.user = user;
  }

  CompletableFuture<?> join(Permit permit, @Nullable Pointer asked, @Nullable Object value) {
    Pointer path = allowedPath(permit, asked);
    if (path == null) {
      throw permit.refusal("show presence there");
    }
    holders.values().removeIf(Holder::isVacant);
    Place place = new Place(permit.contextId(), asked);
    Holder holder = holders.get(place);
    if (holder == null && holders.size() >= hub.limits.subscriptions()) {
      throw new Problem(
          ProblemType.TOO_MANY_REQUESTS,
          "The limit is " + hub.limits.subscriptions() + " joined paths on one connection");
    } else if (holder == null || !holder.path.equals(path)) {
      Holder moved = new Holder(permit.contextId(), path);
      moved.last = leave(permit.contextId(), asked);
      holders.put(place, moved);
      holder = moved;
    }
    return holder
        .show(value)
        .exceptionallyCompose(failure -> failedFuture(permit.explain(failure)));
  }

  private static @Nullable Pointer allowedPath(Permit permit, @Nullable Pointer asked) {
    Pointer path = asked != null ? asked : permit.grant().presencePath();
    return path != null && permit.grant().allowsPresenceAt(path) ? path : null;
  }

  CompletableFuture<?> leave(String contextId, @Nullable Pointer asked) {
    Holder holder = holders.get(new Place(contextId, asked));
    return holder == null
        ? completedFuture(null)
        : holder.leave().exceptionallyCompose(failure -> failedFuture(Problem.of(failure, true)));
  }

  CompletableFuture<?> leaveAll() {
    return CompletableFuture.allOf(
        holders.values().stream().map(Holder::leave).toArray(CompletableFuture<?>[]::new));
  }

  /** Returns whether the policy still allows every path that is joined. */
  boolean areAllowed(Function<String, Permit> policy) {
    holders.values().removeIf(Holder::isVacant);
    try {
      return holders.entrySet().stream()
          .allMatch(
              held -> {
                Place place = held.getKey();
                return held.getValue()
                    .path
                    .equals(allowedPath(policy.apply(place.contextId), place.path));
              });
    } catch (Problem policyFailed) {
      return false;
    }
  }
}
