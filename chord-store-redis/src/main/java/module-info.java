import org.jspecify.annotations.NullMarked;

/** Keeps Chord's contexts in Redis: standalone, Sentinel or Cluster. */
@NullMarked
module dev.chord.store.redis {
  requires transitive dev.chord.core;
  requires transitive lettuce.core;
  // Lettuce is an automatic module, so it cannot ask for the modules that it needs.
  requires io.netty.buffer;
  requires io.netty.common;
  requires io.netty.transport;
  requires io.netty.handler;
  requires io.netty.resolver.dns;
  requires org.slf4j;

  exports dev.chord.store.redis;

  provides dev.chord.spi.StoreProvider with
      dev.chord.store.redis.RedisStoreProvider;
}
