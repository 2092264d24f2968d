package dev.chord.testbed;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A standalone Redis on a free loopback port. A module that starts one declares embedded-redis, and
 * Testcontainers if it wants Docker to be used.
 */
public interface RedisServer extends AutoCloseable {

  /**
   * Starts a server without persistence: in a container if one starts and answers, else as a {@link
   * RedisProcess}. It is always the latter if {@code CHORD_TEST_REDIS} names a binary.
   *
   * @param options arguments of {@code redis-server}, such as {@code "--maxmemory", "8mb"}
   */
  static RedisServer start(String... options) {
    return RedisBinary.CHOSEN.isEmpty()
        ? Docker.startRedis(List.of(options)).orElseGet(() -> RedisProcess.start(options))
        : RedisProcess.start(options);
  }

  /** Returns the loopback port. */
  int port();

  /** Returns the store URI, which has no query. */
  default String uri() {
    return "redis://" + Ports.LOOPBACK + ":" + port();
  }

  /**
   * Runs a command as the default user, on a connection of its own.
   *
   * @param words byte arrays, or anything else as its text
   * @return a {@code Long}, a {@code byte[]}, a {@code List} of replies, or null
   * @throws IllegalStateException if Redis answers with an error or cannot be reached
   */
  default @Nullable Object call(Object... words) {
    return Resp.call(port(), words);
  }

  /** Like {@link #call}, with the reply as text; the elements of a list are one to a line. */
  default String text(Object... words) {
    return Resp.text(call(words));
  }

  /** Stops the server and deletes its files. */
  @Override
  void close();
}
