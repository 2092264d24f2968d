package tour;

import static common.Checks.check;
import static common.Checks.fails;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.store.redis.RedisStore;
import dev.chord.store.redis.RedisStoreProvider;
import io.lettuce.core.RedisClient;
import io.lettuce.core.cluster.RedisClusterClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * Uses the application's own clients in a named module. The arguments are the URIs of a server
 * without replicas and of a cluster's node.
 */
public class RedisTour {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  public static void main(String[] args) {
    try (RedisClient client = RedisClient.create(args[0])) {
      Context written = write(RedisStore.using(client));
      try (var own = client.connect()) {
        check(own.sync().exists("chord:game:room") == 1);
      }

      StoreUri uri = StoreUri.parse(args[0] + "?namespace=game");
      try (Store store = new RedisStoreProvider().open(uri, Deadline.after(MINUTE));
          Chord chord = patient(store)) {
        check(chord.get("room").orElseThrow().equals(written));
      }

      try (RedisStore store = RedisStore.using(client).replicas(1, Duration.ofMillis(1)).open();
          Chord chord = patient(store)) {
        fails(OutcomeUnknownException.class, () -> chord.set("unconfirmed", Map.of()));
      }
    }
    try (RedisClusterClient client = RedisClusterClient.create(args[1])) {
      write(RedisStore.using(client));
      try (var own = client.connect()) {
        check(own.sync().exists("chord:game:room") == 1);
      }
    }
    System.out.println("The tour is complete");
  }

  private static Context write(RedisStore.Builder builder) {
    builder.namespace("game").hints(false).connectionTimeout(MINUTE).scanTimeout(MINUTE);
    try (Store store = builder.open();
        Chord chord = patient(store)) {
      check(!store.capabilities().contains(Capability.HINTS));
      Context written = chord.set("room", Map.of("open", true)).context();
      check(chord.contexts().ids().toList().equals(List.of("room")));
      return written;
    }
  }

  private static Chord patient(Store store) {
    return Chord.builder().store(store).timeout(MINUTE).build();
  }
}
