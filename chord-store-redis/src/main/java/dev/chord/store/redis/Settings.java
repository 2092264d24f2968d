package dev.chord.store.redis;

import java.time.Duration;

/**
 * What a store needs to know, however it reaches Redis.
 *
 * @param keyspace the names of its keys
 * @param replication which replicas a write waits for
 * @param hints whether writes are published
 * @param connectionTimeout how long a connection may take to open, or stay silent
 * @param scanTimeout how long one page of a scan may take
 */
record Settings(
    Keyspace keyspace,
    Replication replication,
    boolean hints,
    Duration connectionTimeout,
    Duration scanTimeout) {
  static final Duration DEFAULT_CONNECTION_TIMEOUT = Duration.ofSeconds(3);
  static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);
  static final Duration LONGEST_TIMEOUT = Duration.ofHours(1);

  /** Returns how long a connection for writes may stay silent, as it does during {@code WAIT}. */
  Duration writeConnectionTimeout() {
    return connectionTimeout.plus(replication.timeout());
  }
}
