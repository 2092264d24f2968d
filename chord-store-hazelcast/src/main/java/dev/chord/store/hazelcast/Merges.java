package dev.chord.store.hazelcast;

import static java.lang.System.Logger.Level.DEBUG;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.hazelcast.cluster.Cluster;
import com.hazelcast.cluster.Member;
import com.hazelcast.core.LifecycleEvent;
import dev.chord.api.CorruptDataException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells when data may still be on its way from the other side of a healed split. Thread-safe.
 *
 * <p>Hazelcast merges map by map and partition by partition, so a head can come long before or
 * after its blobs. Two things follow. Until the cluster is <em>settled</em>, a missing blob is no
 * damage, and a blob without a head is no garbage. And a store that is <em>moving</em> from the
 * merging side to the other cannot take a missing head to mean that there is no context.
 */
final class Merges {
  /** How long a store that has changed sides waits for the other members of its old side. */
  private static final Duration LONGEST_MOVE = Duration.ofSeconds(30);

  /** A client that has reconnected keeps its old list of members until it is sent a new one. */
  private static final Duration STALE_LIST = Duration.ofSeconds(1);

  private final Link link;
  private final Calls calls;
  private final Cluster cluster;
  private final LocalMerge localMerge;
  private final Roster roster;
  private final AtomicReference<Position> position =
      new AtomicReference<>(new Position(Set.of(), false));
  private volatile Set<Member> settled = Set.of();

  /** Where the store stands. Each change makes a new one, so identity shows that there was none. */
  private static final class Position {
    /** The members before a merge or a disconnect; empty unless the store is moving. */
    final Set<Member> oldSide;

    final boolean offline;
    final Deadline listIsFresh = Deadline.after(STALE_LIST);
    final Deadline giveUp = Deadline.after(LONGEST_MOVE);

    Position(Set<Member> oldSide, boolean offline) {
      this.offline = offline;
      this.oldSide = oldSide;
    }
  }

  Merges(Link link, Calls calls, LocalMerge localMerge, Roster roster) {
    this.link = link;
    this.calls = calls;
    this.localMerge = localMerge;
    this.roster = roster;
    cluster = link.instance().getCluster();
  }

  /** Starts to follow the instance's events, until the link is closed. */
  void start() {
    link.onLifecycle(this::stateChanged);
    link.addAfterGap(this::recordSoon);
    if (localMerge.isRunning()) {
      beginMove();
    }
  }

  private void stateChanged(LifecycleEvent event) {
    switch (event.getState()) {
      case MERGING -> {
        localMerge.begin(roster.map(), this::recordSoon);
        beginMove();
      }
      case CLIENT_DISCONNECTED -> beginMove();
      case CLIENT_CONNECTED, MERGED ->
          position.updateAndGet(old -> new Position(old.oldSide, false));
      default -> {}
    }
  }

  private void beginMove() {
    position.set(new Position(Set.copyOf(cluster.getMembers()), !link.isMember()));
  }

  private void recordSoon() {
    link.workers()
        .launch(
            () -> {
              try {
                areSettled(cluster.getMembers(), Deadline.after(LONGEST_MOVE));
              } catch (StoreException e) {
                Link.LOG.log(DEBUG, "Could not record the cluster's members", e);
              }
            });
  }

  /** Returns the members if none of them can be merging, else null. */
  @Nullable Set<Member> settledMembers(Deadline deadline) {
    Set<Member> members = cluster.getMembers();
    if (isMoving(deadline) || !(members.equals(settled) || areSettled(members, deadline))) {
      return null;
    }
    settled = members;
    return members;
  }

  private boolean areSettled(Set<Member> members, Deadline deadline) {
    return calls.blocking(() -> roster.record(members), deadline).size() == members.size();
  }

  /** Returns whether this store may have changed sides ahead of the data of its old side. */
  boolean isMoving(Deadline deadline) {
    Position now = requireNonNull(position.get());
    return !now.oldSide.isEmpty()
        && (now.offline
            || localMerge.isRunning()
            || isOldSideUnderWay(now, deadline)
            || !position.compareAndSet(now, new Position(Set.of(), false)));
  }

  private boolean isOldSideUnderWay(Position now, Deadline deadline) {
    Set<Member> members = cluster.getMembers();
    if (!Collections.disjoint(members, now.oldSide)) {
      return !now.listIsFresh.hasPassed();
    }
    // A cluster that does not know the old side is a new one, to which a client has reconnected.
    return !now.giveUp.hasPassed()
        && calls.blocking(
            () ->
                (link.isMember() || roster.knowsAnyOf(now.oldSide))
                    && !roster.record(members).containsAll(Roster.addresses(now.oldSide)),
            deadline);
  }

  /** Returns a test of whether the store is at rest, and has been since this call. */
  BooleanSupplier hasNotMoved() {
    Position before = requireNonNull(position.get());
    return () -> before.oldSide.isEmpty() && before.equals(position.get());
  }

  /** Returns whether a member may be on the other side of a split from these settled ones. */
  boolean isAnyMissing(Set<Member> members, Deadline deadline) {
    return calls.blocking(() -> roster.isAnyMissing(members), deadline);
  }

  long now() {
    return roster.now();
  }

  /** Repeats a read that lacks something until it is made while this store is not moving. */
  <T> T read(Supplier<T> read, Predicate<T> lacksNothing, Deadline deadline) {
    while (true) {
      BooleanSupplier hasNotMoved = hasNotMoved();
      T answer = read.get();
      if (lacksNothing.test(answer) || hasNotMoved.getAsBoolean()) {
        return answer;
      }
      if (isMoving(deadline)) {
        LockSupport.parkNanos(Math.min(MILLISECONDS.toNanos(50), deadline.remainingNanos()));
        if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
          throw unavailable(null);
        }
      }
    }
  }

  /** Runs a call, and lets it report damage only if no merge can have been under way. */
  <T> T excusingDamage(Supplier<T> call, Deadline deadline) {
    while (true) {
      Set<Member> before = settled;
      try {
        return call.get();
      } catch (CorruptDataException damaged) {
        Set<Member> after = settledMembers(deadline);
        if (after == null) {
          throw unavailable(damaged);
        } else if (after.equals(before)) {
          throw damaged;
        }
      }
    }
  }

  static StoreUnavailableException unavailable(@Nullable Throwable cause) {
    return new StoreUnavailableException(
        "The Hazelcast cluster has changed, and may still be merging data after a network split",
        cause);
  }
}
