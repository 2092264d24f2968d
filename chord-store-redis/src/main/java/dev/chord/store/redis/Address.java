package dev.chord.store.redis;

import io.lettuce.core.RedisURI;

/** A server's host and port. */
record Address(String host, int port) {

  static Address of(RedisURI uri) {
    return new Address(uri.getHost(), uri.getPort());
  }

  /** Reads {@code host:port}. A node that gives no host means the one by which it was reached. */
  static Address parse(String text, String reachedBy) {
    int colon = text.lastIndexOf(':');
    String host = text.substring(0, colon);
    return new Address(
        host.isEmpty() ? reachedBy : host, Integer.parseInt(text.substring(colon + 1)));
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
