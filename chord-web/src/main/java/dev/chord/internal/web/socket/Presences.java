package dev.chord.internal.web.socket;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.chord.Presence;
import dev.chord.api.Pointer;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The paths that one socket has joined. Used by its tasks, one at a time. */
final class Presences {
  /** The path is as the client gave it, so that it can leave whatever the policy says by then. */
  private record Place(String contextId, @Nullable Pointer path) {}

  /** Makes the changes to one place in order, each after the one before has ended. */
  private final class Holder {
    final Pointer path;
    CompletableFuture<?> last = completedFuture(null);
    volatile @Nullable Presence presence;

    Holder(Pointer path) {
      this.path = path;
    }

    CompletableFuture<?> show(String contextId, @Nullable Object value) {
      return next(
          () -> {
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
      last = last.handle((result, failure) -> change).thenCompose(Supplier::get);
      return last;
    }

    boolean isVacant() {
      return last.isDone() && presence == null;
    }
  }

  private final Map<Place, Holder> holders = new HashMap<>();
  private final Hub hub;

  Presences(Hub hub) {
    this.hub = hub;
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
      Holder moved = new Holder(path);
      moved.last = leave(permit.contextId(), asked);
      holders.put(place, moved);
      holder = moved;
    }
    return holder
        .show(permit.contextId(), value)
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

  /** Leaves the paths that the policy does not allow. */
  void judgeAgain(Function<String, Permit> policy) {
    holders.forEach(
        (place, holder) -> {
          boolean allowed;
          try {
            allowed = holder.path.equals(allowedPath(policy.apply(place.contextId), place.path));
          } catch (Problem policyFailed) {
            allowed = false;
          }
          if (!allowed) {
            var unused = holder.leave();
          }
        });
  }
}
