package dev.chord.system;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import dev.chord.testbed.HazelcastCluster;
import dev.chord.testbed.RedisServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.ServiceLoader;

/** One of the stores, empty, with whatever server it needs. */
public final class RealStore implements AutoCloseable {
  public enum Kind {
    MEMORY,
    CHRONICLE,
    HAZELCAST,
    REDIS
  }

  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final List<Store> connections = new ArrayList<>();

  /** Starts the store, with so many connections if it is remote. */
  public RealStore(Kind kind, Path folder, int clients) {
    try {
      String uri = start(kind, folder);
      for (int i = uri.contains("://") ? clients : 1; i > 0; i--) {
        connections.add(open(StoreUri.parse(uri)));
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private String start(Kind kind, Path folder) {
    return switch (kind) {
      case MEMORY -> "memory:";
      case CHRONICLE -> "chronicle:" + folder.resolve("store").toUri().getRawPath() + "?size=16MB";
      case HAZELCAST -> {
        HazelcastCluster cluster = new HazelcastCluster();
        closers.push(cluster::close);
        cluster.startMember();
        yield cluster.uri();
      }
      case REDIS -> {
        RedisServer server = RedisServer.start();
        closers.push(server::close);
        yield server.uri();
      }
    };
  }

  private Store open(StoreUri uri) {
    for (StoreProvider provider : ServiceLoader.load(StoreProvider.class)) {
      if (provider.schemes().contains(uri.scheme())) {
        Store store = provider.open(uri, Deadline.after(Duration.ofMinutes(2)));
        closers.push(store::close);
        return store;
      }
    }
    throw new IllegalStateException("No provider opens " + uri);
  }

  public List<Store> connections() {
    return connections;
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }
}
