package dev.chord.store.redis;

import static dev.chord.store.redis.AccessTest.assertRefused;
import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.testbed.Ports;
import dev.chord.testbed.RedisProcess;
import dev.chord.testbed.TlsIdentity;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cluster nodes that announce host names, which Redis can from version 7. */
class HostNameTest {
  private static RedisProcess startNamed(String name, Object... options) {
    Stream<Object> named =
        Stream.of("--cluster-enabled", "yes", "--cluster-announce-hostname", name);
    return TlsTest.startIfSupported(Stream.concat(named, Stream.of(options)));
  }

  @Test
  void aCertificateWithOnlyANameServesWhereRedirectsGiveAddresses(@TempDir Path directory)
      throws Exception {
    TlsIdentity identity = TlsIdentity.create(directory, "dns:localhost");
    int sourcePort = Ports.freeWithOffset(10_000);
    int targetPort = Ports.freeWithOffset(10_000);
    try (RedisProcess source = startWithTls(identity, sourcePort);
        RedisProcess target = startWithTls(identity, targetPort)) {
      RemovedNodeTest.giveAllSlots(source);
      String uri = "redis-cluster://localhost:%d?tls=true&tlsCa=%s";
      try (Store early = open(uri.formatted(sourcePort, identity.certificate()))) {
        source.call("CLUSTER", "MEET", Ports.LOOPBACK, targetPort);
        for (RedisProcess node : List.of(source, target)) {
          await().until(() -> node.text("CLUSTER", "NODES").split(",localhost", -1).length == 3);
          await().until(() -> node.text("CLUSTER", "INFO").contains("cluster_state:ok"));
        }
        String slot = source.text("CLUSTER", "KEYSLOT", "m");
        String targetId = target.text("CLUSTER", "MYID");
        target.call("CLUSTER", "SETSLOT", slot, "IMPORTING", source.text("CLUSTER", "MYID"));
        source.call("CLUSTER", "SETSLOT", slot, "MIGRATING", targetId);

        assertThat(early.commitEach(creations("{m}asked", 20), ample())).containsOnly(Outcome.DONE);

        target.call("CLUSTER", "SETSLOT", slot, "NODE", targetId);
        source.call("CLUSTER", "SETSLOT", slot, "NODE", targetId);
        begin(early, "{m}moved");
        assertThat(target.call("DBSIZE")).isEqualTo(21L);
      }
    }
  }

  private static RedisProcess startWithTls(TlsIdentity identity, int port) {
    Stream<Object> options =
        Stream.concat(
            TlsTest.tlsOptions(identity, port),
            Stream.of("--tls-cluster", "yes", "--tls-auth-clients", "no"));
    return startNamed("localhost", options.toArray());
  }

  @Test
  void withoutTlsANodeIsReachedByItsNameAndFailingThatByItsAddress() {
    try (RedisProcess node = startNamed("localhost", "--cluster-announce-ip", Ports.LOOPBACK)) {
      RemovedNodeTest.giveAllSlots(node);
      try (Store store = open("redis-cluster://127.0.0.1:" + node.port())) {
        node.call("CONFIG", "SET", "maxmemory", 1);

        assertRefused(catchThrowable(() -> begin(store, "x")), "Redis at localhost:");
      }
      assertTheAddressServesIfTheNameLeadsNowhere(node);
    }
  }

  private static void assertTheAddressServesIfTheNameLeadsNowhere(RedisProcess node) {
    try (FaultProxy nowhere = FaultProxy.to(node.port());
        RedisClient client = RedisClient.create()) {
      nowhere.refuse();
      Settings settings = new UriOptions(StoreUri.parse("redis:")).settings();
      Topology topology =
          new Cluster(
              List.of(new Address(Ports.LOOPBACK, node.port())),
              at ->
                  Connector.to(
                      client,
                      RedisURI.create(at.host().equals("localhost") ? uri(nowhere) : node.uri())),
              true,
              settings);
      try (Store store = ScriptedStore.open(topology, settings, () -> {}, ample())) {
        assertThat(topology.owner(new byte[] {1}).name()).endsWith(":" + nowhere.port());
        assertThat(marks(store, "x")).isEmpty();
      }
    }
  }
}
