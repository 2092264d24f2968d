package dev.chord.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.ContextNotFoundException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.Ports;
import dev.chord.testbed.RedisCluster;
import dev.chord.testbed.RedisProcess;
import dev.chord.testbed.RedisSentinel;
import dev.chord.testbed.TlsIdentity;
import java.io.File;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

class RedisTest {
  /** Writes through the bean, and reads at the address where the write should have gone. */
  private static void assertStoresAt(Chord chord, String uri) {
    String id = UUID.randomUUID().toString();
    chord.set(id, Map.of());
    try (Chord direct = Chord.open(uri)) {
      assertThat(direct.exists(id)).isTrue();
    }
  }

  private static void assertFollows(String uri, String... settings) {
    String[] all =
        Stream.concat(
                Stream.of("chord.store=redis:", "chord.redis.namespace=game", "chord.timeout=60s"),
                Stream.of(settings).map(setting -> "spring.data.redis." + setting))
            .toArray(String[]::new);
    String namespaced = uri + (uri.contains("?") ? "&" : "?") + "namespace=game";
    try (App withFactory = App.plain(List.of(), all)) {
      assertThat(withFactory.context.getBeansOfType(LettuceConnectionFactory.class)).hasSize(1);
      withFactory.context.stop();
      withFactory.context.start();
      assertStoresAt(withFactory.chord(), namespaced);
    }
    App.runner(all)
        .run(withoutFactory -> assertStoresAt(withoutFactory.getBean(Chord.class), namespaced));
  }

  @Test
  void followsAHostWithItsUserAndDatabase() {
    try (RedisProcess redis = RedisProcess.start()) {
      redis.call("ACL", "SETUSER", "app", "on", ">p@ss", "allkeys", "allchannels", "allcommands");
      redis.call("ACL", "SETUSER", "default", "off");
      String uri = "redis://app:p%40ss@127.0.0.1:" + redis.port() + "/3";
      assertFollows(
          uri,
          "host=127.0.0.1",
          "port=" + redis.port(),
          "username=app",
          "password=p@ss",
          "database=3");
      assertFollows(uri, "url=" + uri);
    }
  }

  record Service(Chord chord) {}

  static class OwnFactory {
    @Bean
    RedisConnectionFactory factory(@Value("${own.port}") int port) {
      return new LettuceConnectionFactory("127.0.0.1", port);
    }
  }

  @Test
  void followsAFactoryThatIsDeclaredByItsInterfaceAndCreatedAfterAServiceNeedsChord() {
    try (RedisProcess redis = RedisProcess.start()) {
      App.runner(
              "chord.store=redis:",
              "spring.data.redis.url=never opened",
              "own.port=" + redis.port())
          .withUserConfiguration(Service.class, OwnFactory.class)
          .run(context -> assertStoresAt(context.getBean(Service.class).chord(), redis.uri()));
    }
  }

  @Test
  @EnabledIfSystemProperty(named = "chord.long", matches = "true")
  void followsSentinelsAndACluster() {
    try (RedisSentinel group = RedisSentinel.start()) {
      assertFollows(
          group.uri(),
          "sentinel.master=" + RedisSentinel.MASTER_NAME,
          "sentinel.nodes=127.0.0.1:" + group.sentinel().port());
    }
    try (RedisCluster cluster = RedisCluster.start()) {
      assertFollows(cluster.uri(), "cluster.nodes=127.0.0.1:" + cluster.nodes().get(0).port());
    }
  }

  @Test
  void followsAnSslBundle(@TempDir Path folder) throws Exception {
    TlsIdentity identity = TlsIdentity.create(folder);
    try (RedisProcess redis = RedisProcess.start();
        FaultProxy tls = FaultProxy.to(redis.port(), identity.context().getServerSocketFactory());
        App app =
            App.plain(
                List.of(),
                "chord.store=redis:",
                "spring.data.redis.host=127.0.0.1",
                "spring.data.redis.port=" + tls.port(),
                "spring.data.redis.ssl.bundle=own",
                "spring.ssl.bundle.pem.own.truststore.certificate=file:"
                    + identity.certificate())) {
      assertStoresAt(app.chord(), redis.uri());
    }
  }

  @Test
  void refusesSettingsThatItCannotFollow() {
    App.runner("chord.store=redis:", "spring.data.redis.ssl.bundle=own")
        .run(context -> assertThat(context).getFailure().hasMessageContaining("ssl.bundle"));
    App.runner("chord.store=redis:", "spring.data.redis.url=redis://:s3cret word@host")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining("spring.data.redis.url")
                    .hasMessageNotContaining("s3cret"));
    App.runner("chord.store=redis:")
        .withBean(
            LettuceConnectionFactory.class,
            () ->
                new LettuceConnectionFactory(
                    new RedisStaticMasterReplicaConfiguration("127.0.0.1", Ports.free())))
        .run(
            context ->
                assertThat(context).getFailure().hasMessageContaining("which node is the master"));
  }

  @Test
  void healthFollowsTheStoreAndShowsNoPassword() {
    try (RedisProcess redis = RedisProcess.start();
        FaultProxy proxy = FaultProxy.to(redis.port())) {
      redis.call("CONFIG", "SET", "requirepass", "s3cret");
      try (App app =
          new App(
              WebApplicationType.SERVLET,
              List.of(App.OpenServlet.class),
              "chord.store=redis://:s3cret@127.0.0.1:" + proxy.port(),
              "management.endpoints.web.exposure.include=health,configprops",
              "management.endpoint.health.show-details=always")) {
        assertThat(app.get("/actuator/health/chord").statusCode()).isEqualTo(200);
        assertThat(app.get("/actuator/configprops/chord").body())
            .contains("\"store\"")
            .doesNotContain("s3cret");
        proxy.refuse();
        HttpResponse<String> down = app.get("/actuator/health");
        assertThat(down.statusCode()).isEqualTo(503);
        assertThat(down.body()).contains("StoreUnavailableException").doesNotContain("s3cret");
      }
    }
  }

  /** Its class path lacks every optional library but Spring MVC and the Redis store. */
  @EnableAutoConfiguration
  @RestController
  static class Lean {
    @GetMapping("/")
    void missing() {
      throw new ContextNotFoundException("a");
    }

    public static void main(String[] args) throws Exception {
      try (var context = SpringApplication.run(Lean.class, args)) {
        context.getBean(Chord.class).set("lean", Map.of());
        URI root =
            URI.create(
                "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port"));
        System.out.println(
            HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(root).build(), HttpResponse.BodyHandlers.ofString())
                .body());
      }
    }
  }

  @Test
  void theOnlyStoreNeedsNoPropertyAndProblemsNeedNoChordWeb() {
    Pattern optional =
        Pattern.compile(
            "chord-web|chord-store-memory|hazelcast|data-redis|actuator|health|micrometer-(core|jakarta|metrics)|boot-micrometer|security|webflux");
    Path[] lean =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> !optional.matcher(entry).find())
            .map(Path::of)
            .toArray(Path[]::new);
    try (RedisProcess redis = RedisProcess.start();
        ChildJvm child =
            ChildJvm.of(Lean.class.getName())
                .classPath(lean)
                .flags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
                .args(
                    "--server.address=127.0.0.1",
                    "--server.port=0",
                    "--spring.data.redis.url=" + redis.uri())
                .start();
        Chord direct = Chord.open(redis.uri())) {
      child.awaitLine("urn:chord:problem:not-found");
      assertThat(child.awaitExit()).isZero();
      assertThat(direct.exists("lean")).isTrue();
    }
  }
}
