package dev.chord.store.hazelcast;

import static java.lang.System.Logger.Level.DEBUG;

import com.hazelcast.cluster.Cluster;
import com.hazelcast.cluster.Member;
import com.hazelcast.cluster.MembershipEvent;
import com.hazelcast.cluster.MembershipListener;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent;
import com.hazelcast.core.LifecycleListener;
import com.hazelcast.core.LifecycleService;
import dev.chord.api.StoreException;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** A store's hold on a member or client, and what it knows of that one's state. Thread-safe. */
final class Link {
  static final System.Logger LOG = System.getLogger(HazelcastStore.class.getName());

  private final HazelcastInstance instance;
  private final boolean owned;
  private final boolean member;
  private final LifecycleService lifecycle;
  private final Cluster cluster;
  private final List<UUID> lifecycleRegistrations = new CopyOnWriteArrayList<>();
  private final UUID membershipRegistration;
  private final Workers workers = new Workers();
  private final List<Runnable> afterGap = new CopyOnWriteArrayList<>();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final AtomicInteger disconnects = new AtomicInteger();
  private volatile boolean alone;
  private volatile boolean suspect;

  private Link(HazelcastInstance instance, boolean owned) {
    this.instance = instance;
    this.owned = owned;
    lifecycle = instance.getLifecycleService();
    if (!lifecycle.isRunning()) {
      throw shutDown();
    }
    cluster = instance.getCluster();
    member = instance.getLocalEndpoint() instanceof Member;
    onLifecycle(this::stateChanged);
    membershipRegistration = cluster.addMembershipListener(new Membership());
    countMembers();
  }

  /** Takes over an instance that {@link Instances} started. */
  static Link owning(HazelcastInstance instance) {
    return new Link(instance, true);
  }

  static Link borrowing(HazelcastInstance instance) {
    return new Link(instance, false);
  }

  HazelcastInstance instance() {
    return instance;
  }

  Workers workers() {
    return workers;
  }

  boolean isMember() {
    return member;
  }

  /** Returns whether this is the only member, so that no call goes over the network. */
  boolean isAlone() {
    return alone;
  }

  /**
   * Returns whether a write that fails may have had an earlier run, of which nothing is said. A
   * client's write can be forwarded by a member, which resends it as its own settings say.
   */
  boolean mayResend() {
    return !(owned && member);
  }

  /** Returns whether the last that was heard of the cluster was trouble. */
  boolean isSuspect() {
    return suspect;
  }

  void setSuspect(boolean now) {
    if (suspect != now) {
      suspect = now;
    }
  }

  /** Returns how often this client has lost its cluster. */
  int disconnects() {
    return disconnects.get();
  }

  void checkOpen() {
    if (closed.get()) {
      throw new StoreException("The Hazelcast store is closed");
    }
    if (!lifecycle.isRunning()) {
      throw shutDown();
    }
  }

  /** Asks the instance for something that it knows without the network. */
  <T> T inspect(Function<HazelcastInstance, T> question) {
    checkOpen();
    try {
      return question.apply(instance);
    } catch (RuntimeException e) {
      throw Failures.certain(e);
    }
  }

  /**
   * Runs an action after each reconnect, merge or change of members. It is called on Hazelcast's
   * threads, and must not block.
   */
  void addAfterGap(Runnable action) {
    afterGap.add(action);
  }

  void removeAfterGap(Runnable action) {
    afterGap.remove(action);
  }

  /** Passes the instance's lifecycle events to a listener until this link is closed. */
  void onLifecycle(LifecycleListener listener) {
    lifecycleRegistrations.add(lifecycle.addLifecycleListener(listener));
  }

  void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    // Hazelcast cuts a handover short on a thread that has been interrupted.
    boolean interrupted = Thread.interrupted();
    try {
      if (owned) {
        lifecycle.shutdown();
      } else if (lifecycle.isRunning()) {
        lifecycleRegistrations.forEach(lifecycle::removeLifecycleListener);
        cluster.removeMembershipListener(membershipRegistration);
      }
    } catch (RuntimeException e) {
      LOG.log(DEBUG, "Hazelcast failed while its store was closed", e);
    } finally {
      workers.close();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void stateChanged(LifecycleEvent event) {
    switch (event.getState()) {
      case CLIENT_DISCONNECTED -> disconnects.incrementAndGet();
      case MERGING -> suspect = true;
      case CLIENT_CONNECTED, CLIENT_CHANGED_CLUSTER, MERGED -> gapEnded();
      default -> {}
    }
  }

  private void gapEnded() {
    countMembers();
    afterGap.forEach(Runnable::run);
  }

  private synchronized void countMembers() {
    Set<Member> members = cluster.getMembers();
    alone = member && members.size() == 1 && !members.iterator().next().isLiteMember();
  }

  private static StoreException shutDown() {
    return new StoreException("The store's Hazelcast instance has been shut down");
  }

  private final class Membership implements MembershipListener {
    @Override
    public void memberAdded(MembershipEvent event) {
      gapEnded();
    }

    @Override
    public void memberRemoved(MembershipEvent event) {
      suspect = true;
      gapEnded();
    }
  }
}
