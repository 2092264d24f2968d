package dev.chord.internal.storage;

import java.util.Locale;

/** The stores that come with Chord, each in a module of its own. */
enum OurStore {
  // Whole class names, which a tool that relocates packages rewrites.
  MEMORY("dev.chord.store.memory.MemoryStoreProvider", "memory"),
  CHRONICLE("dev.chord.store.chronicle.ChronicleStoreProvider", "chronicle"),
  HAZELCAST("dev.chord.store.hazelcast.HazelcastStoreProvider", "hazelcast"),
  REDIS(
      "dev.chord.store.redis.RedisStoreProvider",
      "(redis|valkey)s?([-+](sentinel|cluster|socket|ssl|tls))?");

  final String providerName;
  private final String schemes;

  OurStore(String providerName, String schemes) {
    this.providerName = providerName;
    this.schemes = schemes;
  }

  boolean opens(String scheme) {
    return scheme.matches(schemes);
  }

  String artifact() {
    return "dev.chord:chord-store-" + name().toLowerCase(Locale.ROOT);
  }
}
