package dev.chord.bench.baseline;

import dev.chord.spi.StoreUri;
import dev.chord.store.redis.RedisStoreProvider;
import java.nio.file.Path;
import java.util.Set;

/** Finds the baseline for a store's URI. */
public final class Shelves {
  private static final Set<String> NOT_REDIS = Set.of("memory", "chronicle", "hazelcast");

  private Shelves() {}

  /** Returns false for a third party's store. */
  public static boolean existFor(StoreUri uri) {
    return NOT_REDIS.contains(uri.scheme())
        || new RedisStoreProvider().schemes().contains(uri.scheme());
  }

  /** Opens the back end of a store that Chord has open. */
  public static Shelf open(StoreUri uri, String namespace, Path scratch) {
    if (!existFor(uri)) {
      throw new IllegalArgumentException("There is no baseline for " + uri + "; add -p way=chord");
    }
    return switch (uri.scheme()) {
      case "memory" -> new MemoryShelf();
      case "chronicle" ->
          ChronicleShelf.open(uri.path().isEmpty() ? null : scratch.resolve("baseline.map"));
      case "hazelcast" -> HazelcastShelf.open(!uri.hosts().isEmpty(), namespace);
      default -> new RedisShelf(new RedisConnection(uri), namespace);
    };
  }
}
