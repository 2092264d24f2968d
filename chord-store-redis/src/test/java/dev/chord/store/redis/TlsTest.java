package dev.chord.store.redis;

import static dev.chord.store.redis.AccessTest.assertRefused;
import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.brief;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.open;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.chord.api.StoreException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.Ports;
import dev.chord.testbed.RedisProcess;
import dev.chord.testbed.TlsIdentity;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cases that need Redis's own TLS are skipped if the binary was built without it. */
class TlsTest {
  private static TlsIdentity identity;
  private static String trust;
  private static String mutual;

  private final int port = Ports.freeWithOffset(10_000);

  @BeforeAll
  static void createCertificate(@TempDir Path directory) throws Exception {
    identity = TlsIdentity.create(directory);
    trust = "tlsCa=" + identity.certificate();
    mutual = trust + "&tlsCert=" + identity.certificate() + "&tlsKey=" + identity.key();
  }

  @Test
  void theServersCertificateAndNameAreVerified() {
    try (RedisProcess redis = RedisProcess.start();
        FaultProxy proxy =
            FaultProxy.to(redis.port(), identity.context().getServerSocketFactory())) {
      String byAddress = "rediss://127.0.0.1:" + proxy.port();
      String byOtherName = "rediss://localhost:" + proxy.port() + "?" + trust;

      assertWorks(open(byAddress + "?" + trust));
      assertRefused(catchThrowable(() -> open(byAddress)), "TLS certificate");
      assertRefused(catchThrowable(() -> open(byOtherName)), "TLS certificate");
      assertWorks(open(byOtherName + "&tlsVerifyHost=false&namespace=other"));
      assertRefused(catchThrowable(() -> open(byAddress + "?verifyPeer=CA")), "TLS certificate");
      assertWorks(open(byAddress.replace("rediss", "valkeys") + "?verifyPeer=NONE&namespace=any"));
    }
  }

  @Test
  void aServerMayDemandAClientCertificate() {
    try (RedisProcess redis = startWithTls()) {
      String uri = "rediss://127.0.0.1:" + port + "?";

      assertThatThrownBy(() -> new RedisStoreProvider().open(StoreUri.parse(uri + trust), brief()))
          .isInstanceOf(StoreException.class);
      assertWorks(open(uri + mutual));
      assertThat(redis.call("DBSIZE")).isEqualTo(1L);
    }
  }

  @Test
  void sentinelsAndTheirMasterEachHaveTheirOwnPassword() {
    int sentinelPort = Ports.free();
    try (RedisProcess redis = startWithTls("--requirepass", "s3cr3t-master");
        RedisProcess sentinel =
            RedisProcess.startSentinel(
                "tls-port " + sentinelPort,
                "tls-cert-file " + identity.certificate(),
                "tls-key-file " + identity.key(),
                "tls-ca-cert-file " + identity.certificate(),
                "tls-replication yes",
                "requirepass s3cr3t-sentinel",
                "sentinel monitor m 127.0.0.1 " + port + " 1",
                "sentinel auth-pass m s3cr3t-master")) {
      String uri =
          "redis-sentinel://:s3cr3t-master@127.0.0.1:%d?master=m&tls=true&%s&sentinelPassword=s3cr3t"
              .formatted(sentinelPort, mutual);

      assertWorks(open(uri + "-sentinel"));
      String lettuces = uri.replace("redis-", "rediss-").replace("master=m&tls=true", "db=1");
      assertWorks(open(lettuces + "-sentinel#m"));
      assertRefused(catchThrowable(() -> open(uri + "-wrong")), "Authentication failed");
      assertThatThrownBy(() -> redis.call("DBSIZE")).hasMessageContaining("NOAUTH");
      assertThatThrownBy(() -> sentinel.call("ROLE")).hasMessageContaining("NOAUTH");
    }
  }

  @Test
  void clusterNodesAreReachedWithTheSeedsTlsAndCredentials() {
    try (RedisProcess node = startWithTls("--cluster-enabled", "yes", "--tls-cluster", "yes")) {
      Stream<Integer> slots = IntStream.range(0, 16_384).boxed();
      node.call(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots).toArray());
      node.call("CONFIG", "SET", "cluster-announce-ip", "127.0.0.1");
      await().until(() -> node.text("CLUSTER", "INFO").contains("cluster_state:ok"));
      node.call("CONFIG", "SET", "requirepass", "s3cr3t");
      String uri = "redis-cluster://:s3cr3t@127.0.0.1:" + port + "?tls=true&" + mutual;

      assertWorks(open(uri));
      assertRefused(
          catchThrowable(() -> open(uri.replace("@", "-wrong@"))), "Authentication failed");
      try (RedisClusterClient right = clusterClient("s3cr3t");
          RedisClusterClient wrong = clusterClient("s3cr3t-wrong")) {
        assertWorks(RedisStore.using(right).namespace("borrowed").open());
        assertRefused(catchThrowable(RedisStore.using(wrong)::open), "Authentication failed");
      }
    }
  }

  private RedisClusterClient clusterClient(String password) {
    RedisClusterClient client =
        RedisClusterClient.create(
            RedisURI.Builder.redis(Ports.LOOPBACK, port)
                .withSsl(true)
                .withPassword(password)
                .build());
    SslOptions tls =
        SslOptions.builder()
            .trustManager(identity.certificate().toFile())
            .keyManager(identity.certificate().toFile(), identity.key().toFile(), null)
            .build();
    client.setOptions(ClusterClientOptions.builder().sslOptions(tls).build());
    return client;
  }

  private RedisProcess startWithTls(String... more) {
    return startIfSupported(Stream.concat(tlsOptions(identity, port), Stream.of(more)));
  }

  static Stream<Object> tlsOptions(TlsIdentity identity, int port) {
    return Stream.of(
        "--tls-port", port,
        "--tls-cert-file", identity.certificate(),
        "--tls-key-file", identity.key(),
        "--tls-ca-cert-file", identity.certificate());
  }

  static RedisProcess startIfSupported(Stream<Object> options) {
    try {
      return RedisProcess.start(options.map(String::valueOf).toArray(String[]::new));
    } catch (IllegalStateException e) {
      if (e.getMessage().contains("Bad directive")) {
        return abort("This redis-server is too old, or was built without TLS");
      }
      throw e;
    }
  }

  private static void assertWorks(Store store) {
    try (store) {
      Heard heard = new Heard();
      store.listen(heard, ample());
      Mark head = begin(store, "x");
      assertThat(marks(store, "x")).containsExactly(head);
      await().untilAsserted(() -> assertThat(heard.ids).contains("x"));
    }
  }
}
