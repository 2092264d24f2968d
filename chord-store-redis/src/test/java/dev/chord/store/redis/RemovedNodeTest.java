package dev.chord.store.redis;

import static dev.chord.store.redis.AccessTest.assertRefused;
import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.append;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.testbed.RedisProcess;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A node that has been taken out of its cluster keeps running, and knows of no slot. */
class RemovedNodeTest {
  @AutoClose private static final RedisProcess master = startNode();
  @AutoClose private static final RedisProcess removed = startNode();

  @BeforeAll
  static void formTheCluster() {
    giveAllSlots(master);
  }

  private static RedisProcess startNode() {
    return RedisProcess.start("--cluster-enabled", "yes");
  }

  static void giveAllSlots(RedisProcess node) {
    node.call(
        Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), IntStream.range(0, 16_384).boxed())
            .toArray());
    await().until(() -> node.text("CLUSTER", "INFO").contains("cluster_state:ok"));
  }

  private static String uri(RedisProcess first, RedisProcess second) {
    return "redis-cluster://127.0.0.1:" + first.port() + ",127.0.0.1:" + second.port();
  }

  @Test
  void everyListingIsCompleteThoughItIsASeed() {
    try (Store store = open(uri(master, removed))) {
      assertThat(store.commitEach(creations("x", 20), ample())).containsOnly(Outcome.DONE);

      for (int listing = 0; listing < 4; listing++) {
        assertThat(ids(store, "x")).hasSize(20);
      }
    }
  }

  @Test
  void aListingFailsIfItIsTheOnlySeed() {
    try (Store store = open("redis-cluster://127.0.0.1:" + removed.port())) {
      assertThatThrownBy(() -> ids(store, ""))
          .isInstanceOf(StoreUnavailableException.class)
          .hasMessageContaining("every slot");
    }
  }

  @Test
  void noListenerSubscribesToIt() throws Exception {
    try (Store store = open(uri(master, removed))) {
      List<AutoCloseable> listeners = new ArrayList<>();
      for (int i = 0; i < 4; i++) {
        listeners.add(store.listen(new Logs.Heard(), ample()));
      }

      assertThat(master.text("PUBSUB", "NUMSUB", "chord:default:")).endsWith("\n4");
      for (AutoCloseable listener : listeners) {
        listener.close();
      }
    }
  }

  @Test
  void aListingFollowsTheKeysOfANodeThatIsRemovedUnderIt() {
    try (RedisProcess leaving = startNode()) {
      giveAllSlots(leaving);
      try (Store onLeaving = open("redis-cluster://127.0.0.1:" + leaving.port());
          Store onMaster = open("redis-cluster://127.0.0.1:" + master.port());
          Store store = open(uri(master, leaving))) {
        onLeaving.commitEach(creations("y", 3000), ample());
        Iterator<String> listing = scanThatBeginsWithAKey(store);

        // What a migration of all slots and "redis-cli --cluster del-node" leave behind.
        onMaster.commitEach(creations("y", 3000), ample());
        leaving.call("FLUSHALL");
        leaving.call("CLUSTER", "RESET", "SOFT");

        Set<String> found = new HashSet<>();
        listing.forEachRemaining(found::add);
        assertThat(found).hasSize(3000);
      }
    }
  }

  /** The two nodes are asked in turn, and at this point only one has keys. */
  private static Iterator<String> scanThatBeginsWithAKey(Store store) {
    return await().until(() -> store.scan("y"), Iterator::hasNext);
  }

  @Test
  void aPlainUriListsAClusterOfOneShardButNotANodeWithoutSlots() {
    try (Store whole = open(master.uri());
        Store empty = open(removed.uri())) {
      begin(whole, "plain");

      assertThat(ids(whole, "plain")).containsExactly("plain");
      assertRefused(catchThrowable(() -> ids(empty, "")), "redis-cluster://");
    }
  }

  @Test
  void aWriteWaitsForAClusterThatIsDownAndStillServesReads() {
    try (RedisProcess node = startNode()) {
      giveAllSlots(node);
      node.call("CONFIG", "SET", "cluster-allow-reads-when-down", "yes");
      try (Store store = open("redis-cluster://127.0.0.1:" + node.port())) {
        Mark head = begin(store, "x");
        node.call("CLUSTER", "DELSLOTS", 0);
        await().until(() -> node.text("CLUSTER", "INFO").contains("cluster_state:fail"));
        long lookups = calls(node, "lindex");

        CompletableFuture<Mark> write =
            CompletableFuture.supplyAsync(() -> append(store, "x", head));
        await().until(() -> calls(node, "lindex") > lookups + 1 || write.isDone());
        node.call("CLUSTER", "ADDSLOTS", 0);

        Mark written = write.join();
        assertThat(marks(store, "x")).containsExactly(head, written);
      }
    }
  }
}
