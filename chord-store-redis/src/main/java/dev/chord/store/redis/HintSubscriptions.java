package dev.chord.store.redis;

import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The store's subscriptions to the channel on which writes are announced. Thread-safe. */
final class HintSubscriptions {
  private record Denial(String message, Deadline until) {}

  private final Topology topology;
  private final Dispatcher dispatcher;
  private final Settings settings;
  private final Set<Subscriber> subscribers = ConcurrentHashMap.newKeySet();
  private final OneTimeWarning deniedWarning = new OneTimeWarning();

  /** The engine asks again at every poll, which must not cost a connection each time. */
  private volatile @Nullable Denial lastDenial;

  HintSubscriptions(Topology topology, Dispatcher dispatcher, Settings settings) {
    this.topology = topology;
    this.dispatcher = dispatcher;
    this.settings = settings;
  }

  /** Subscribes, and returns what ends the subscription. */
  AutoCloseable add(HintListener listener, Deadline deadline) {
    Denial denial = lastDenial;
    if (denial != null && !denial.until().hasPassed()) {
      throw new StoreException(denial.message());
    }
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
    return stop::run;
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
  }

  void close() {
    subscribers.forEach(Subscriber::close);
  }
}
