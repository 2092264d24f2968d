import org.jspecify.annotations.NullMarked;

/** The store behind {@code memory:}. */
@NullMarked
module dev.chord.store.memory {
  requires transitive dev.chord.core;

  exports dev.chord.store.memory;

  provides dev.chord.spi.StoreProvider with
      dev.chord.store.memory.MemoryStoreProvider;
}
