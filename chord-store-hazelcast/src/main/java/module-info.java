import org.jspecify.annotations.NullMarked;

/** Keeps Chord's contexts in a Hazelcast cluster. */
@NullMarked
module dev.chord.store.hazelcast {
  requires transitive dev.chord.core;
  requires transitive com.hazelcast.core;
  // Hazelcast's jar is an automatic module, so it cannot ask for the JDK modules that it needs.
  requires java.se;
  requires jdk.management;
  requires jdk.unsupported;

  exports dev.chord.store.hazelcast;

  provides dev.chord.spi.StoreProvider with
      dev.chord.store.hazelcast.HazelcastStoreProvider;
}
