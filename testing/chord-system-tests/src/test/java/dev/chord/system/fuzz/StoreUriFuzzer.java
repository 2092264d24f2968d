package dev.chord.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.StoreUri;
import java.util.List;

/** It only parses: no store is opened, so no input can make a connection or a file. */
class StoreUriFuzzer extends Target {
  @Override
  List<byte[]> seeds() {
    return texts(
        "memory:?number=10&size=2GiB",
        "chronicle:/var/a%20b?size=512MB&flag=true",
        "redis-sentinel://user:p%40ss@localhost:1,[::1]:65535/0?namespace=a+b");
  }

  @Override
  void parse(byte[] input) {
    StoreUri uri = StoreUri.parse(text(input));
    assertThat(uri.toString()).startsWith(uri.scheme() + ":");
    assertThat(uri.hosts()).allMatch(host -> host.portOr(1) >= 1 && host.portOr(1) <= 65_535);
    assertThat(uri.number("number", 1, 1, 100)).isBetween(1L, 100L);
    assertThat(uri.size("size", 1)).isPositive();
    uri.flag("flag", false);
  }
}
