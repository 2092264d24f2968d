package dev.chord.store.redis;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What a URI's scheme says: how the servers are arranged, and whether they speak TLS. */
record Scheme(Kind kind, boolean tls) {
  enum Kind {
    SERVER,
    SOCKET,
    SENTINEL,
    CLUSTER
  }

  private static final Map<String, Scheme> BY_NAME = table();
  static final Set<String> NAMES = BY_NAME.keySet();

  private static Map<String, Scheme> table() {
    Map<String, Scheme> table = new HashMap<>();
    for (String product : List.of("redis", "valkey")) {
      for (boolean tls : List.of(false, true)) {
        String name = tls ? product + "s" : product;
        table.put(name, new Scheme(Kind.SERVER, tls));
        table.put(name + "-sentinel", new Scheme(Kind.SENTINEL, tls));
        table.put(name + "-cluster", new Scheme(Kind.CLUSTER, tls));
      }
      table.put(product + "-socket", new Scheme(Kind.SOCKET, false));
    }
    table.put("redis+ssl", new Scheme(Kind.SERVER, true));
    table.put("redis+tls", new Scheme(Kind.SERVER, true));
    table.put("redis+socket", new Scheme(Kind.SOCKET, false));
    return Map.copyOf(table);
  }

  static Scheme named(String name) {
    return Objects.requireNonNull(BY_NAME.get(name), name);
  }
}
