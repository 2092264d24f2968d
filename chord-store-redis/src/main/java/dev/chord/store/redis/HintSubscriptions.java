package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.store.redis.Channels.Channel;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The store's subscriptions to the channels on which writes are announced. Thread-safe. */
final class HintSubscriptions {
  private record Denial(String message, Deadline until) {}

  private static final Duration MARKER_WAIT = Duration.ofSeconds(1);

  private final Topology topology;
  private final Dispatcher dispatcher;
  private final HintRoutes routes;
  private final Settings settings;
  private final Set<Channels> channelSets = ConcurrentHashMap.newKeySet();
  private final Set<Subscriber> subscribers = ConcurrentHashMap.newKeySet();
  private final OneTimeWarning deniedWarning = new OneTimeWarning();

  /** The engine asks again at every poll, which must not cost a connection each time. */
  private volatile @Nullable Denial lastDenial;

  private volatile boolean closed;

  HintSubscriptions(
      Topology topology, Dispatcher dispatcher, HintRoutes routes, Settings settings) {
    this.routes = routes;
    this.topology = topology;
    this.dispatcher = dispatcher;
    this.settings = settings;
  }

  /** Subscribes to all hints, and returns what ends the subscription. */
  AutoCloseable add(HintListener listener, Deadline deadline) {
    Runnable stop = subscribeToNamespace(listener, deadline);
    if (!(topology instanceof Cluster cluster) || routes.current() == HintRoutes.Route.NAMESPACE) {
      return stop::run;
    }
    AtomicBoolean returned = new AtomicBoolean();
    Channels markers =
        newChannels(
            false,
            marker -> {
              if (returned.get()) {
                listener.missed();
              }
            });
    CompletableFuture<?>[] set =
        cluster.slotOfEachMaster().stream()
            .map(slot -> markers.add(new Channel(HintRoutes.MARKER, slot)))
            .toArray(CompletableFuture<?>[]::new);
    try {
      await(
          CompletableFuture.allOf(set), Math.min(deadline.remainingNanos(), MARKER_WAIT.toNanos()));
    } catch (StoreException oneIsAway) {
      // The others' hints flow, and its own will.
    }
    returned.set(true);
    return () -> {
      close(markers);
      stop.run();
    };
  }

  /** Subscribes to single contexts; or to all, if the server, the user or Lettuce cannot. */
  HintSelection addSelection(HintListener listener, Deadline deadline) {
    requireNoRecentDenial();
    boolean sharded = topology instanceof Cluster;
    if (sharded && !(Channels.canBeSharded() && routes.hasShardChannels(deadline))) {
      return HintSelection.ofAll(add(listener, deadline));
    }
    // An id that nobody has, and that lies in another shard at each try.
    String trial = UUID.randomUUID().toString();
    Channels channels =
        newChannels(
            sharded,
            id -> {
              if (!id.equals(trial)) {
                listener.changed(id);
              }
            });
    try {
      dispatcher.requireOpen();
      await(channels.add(channelOf(trial)), deadline.remainingNanos());
    } catch (StoreException e) {
      close(channels);
      if (Failures.isDenial(e)) {
        return HintSelection.ofAll(add(listener, deadline));
      }
      throw e;
    }
    channels.remove(channelOf(trial));
    return new HintSelection() {
      @Override
      public void add(String id) {
        var unused = channels.add(channelOf(id));
      }

      @Override
      public void remove(String id) {
        channels.remove(channelOf(id));
      }

      @Override
      public void close() {
        HintSubscriptions.this.close(channels);
      }
    };
  }

  private Channel channelOf(String id) {
    return new Channel(id, topology.slot(settings.keyspace().key(id)));
  }

  private Channels newChannels(boolean sharded, Consumer<String> news) {
    Channels channels = new Channels(topology, settings, sharded, news);
    channelSets.add(channels);
    if (closed) {
      close(channels);
    }
    return channels;
  }

  private void close(Channels channels) {
    channelSets.remove(channels);
    channels.close();
  }

  private static void await(CompletableFuture<?> subscribed, long nanos) {
    try {
      subscribed.get(nanos, NANOSECONDS);
    } catch (ExecutionException e) {
      throw Failures.ofConnecting("Redis", e.getCause() == null ? e : e.getCause());
    } catch (TimeoutException e) {
      throw Failures.ofNoReply("Redis", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.ofNoReply("Redis", e);
    }
  }

  private void requireNoRecentDenial() {
    Denial denial = lastDenial;
    if (denial != null && !denial.until().hasPassed()) {
      throw new StoreException(denial.message());
    }
  }

  private Runnable subscribeToNamespace(HintListener listener, Deadline deadline) {
    requireNoRecentDenial();
    Subscriber subscriber =
        new Subscriber(
            failures -> publisher(failures).connector(),
            settings.keyspace().channel(),
            relayTo(listener),
            settings.connectionTimeout(),
            deniedWarning);
    Runnable stop =
        () -> {
          subscribers.remove(subscriber);
          subscriber.close();
        };
    // Listed before the store is seen to be open, so that a concurrent close cannot miss it.
    subscribers.add(subscriber);
    try {
      dispatcher.requireOpen();
      subscriber.start();
      subscriber.awaitSubscribed(deadline);
    } catch (RuntimeException e) {
      stop.run();
      if (Failures.isDenial(e)) {
        Deadline until = Deadline.after(subscriber.pauseAfterDenial());
        lastDenial = new Denial(String.valueOf(e.getMessage()), until);
      }
      throw e;
    }
    return stop;
  }

  private Subscriber.Listener relayTo(HintListener listener) {
    return new Subscriber.Listener() {
      @Override
      public void message(byte[] key) {
        String id = settings.keyspace().id(key);
        if (!id.isEmpty()) {
          listener.changed(id);
        }
      }

      @Override
      public void subscribed(boolean again) {
        if (again) {
          listener.missed();
        }
      }
    };
  }

  /**
   * A cluster passes each message on to all its nodes, but a seed may have left it. So the owner of
   * some key is tried first.
   */
  private Node publisher(int failures) {
    byte[] key = new byte[4];
    ThreadLocalRandom.current().nextBytes(key);
    return failures % 2 == 0 ? topology.owner(key) : topology.any();
  }

  void reconnect() {
    subscribers.forEach(Subscriber::reconnect);
    channelSets.forEach(Channels::reconnect);
  }

  void close() {
    closed = true;
    subscribers.forEach(Subscriber::close);
    channelSets.forEach(Channels::close);
  }
}
