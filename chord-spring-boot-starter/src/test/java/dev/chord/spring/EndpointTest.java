package dev.chord.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.testbed.RedisProcess;
import dev.chord.web.Access;
import dev.chord.web.AccessPolicy;
import dev.chord.web.Command;
import java.net.http.WebSocket;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@Timeout(180)
class EndpointTest {
  private static final String[] NORTH = {
    "Authorization", "Basic " + Base64.getEncoder().encodeToString("north:pw".getBytes(UTF_8))
  };

  @RestController
  static class Site {
    @Bean
    AccessPolicy policy() {
      return (user, id) -> user == null ? Access.none() : Access.read().commands("sign");
    }

    @Bean
    Command sign() {
      return call -> Edit.put("/by", call.user().getName());
    }

    @Bean
    UserDetailsService users() {
      return new InMemoryUserDetailsManager(
          User.withUsername("north").password("{noop}pw").build());
    }

    @Bean
    SecurityFilterChain security(HttpSecurity http) throws Exception {
      return http.httpBasic(Customizer.withDefaults()).build();
    }

    @GetMapping("/token")
    String token(CsrfToken token) {
      return token.getToken();
    }
  }

  private static App start(String... properties) {
    App app = new App(WebApplicationType.SERVLET, List.of(Site.class), properties);
    app.chord().set("a", Map.of());
    return app;
  }

  @Test
  void theEndpointSeesThePrincipalAndIsBehindCsrfProtection() {
    try (App app =
        start(
            "chord.web.path=/live",
            "chord.web.max-message-bytes=1KB",
            "chord.web.allowed-origins=https://a.example")) {
      assertThat(app.get("/live/contexts/a").statusCode()).isEqualTo(401);
      assertThat(
              app.get("/live/contexts/a", NORTH[0], NORTH[1], "Origin", "https://a.example")
                  .headers()
                  .allValues("Access-Control-Allow-Origin"))
          .containsExactly("https://a.example");
      assertThat(app.send("POST", "/live/commands/sign/a", "{}", NORTH).statusCode())
          .isEqualTo(403);
      assertThat(app.chord().get("a").orElseThrow().data()).isEmpty();

      String[] headers = {NORTH[0], NORTH[1], "X-CSRF-TOKEN", app.get("/token").body()};
      assertThat(app.send("POST", "/live/commands/sign/a", "{}", headers).statusCode())
          .isEqualTo(204);
      assertThat(app.chord().get("a").orElseThrow().data()).isEqualTo(Map.of("by", "north"));
      assertThat(app.send("POST", "/live/commands/sign/a", " ".repeat(1025), headers).statusCode())
          .isEqualTo(413);
    }
  }

  @Test
  void atShutdownClientsAreSentAwayThenMailboxesDrainThenTheStoreCloses() throws Exception {
    try (RedisProcess redis = RedisProcess.start();
        App app =
            start(
                "chord.store=redis:",
                "spring.data.redis.url=" + redis.uri(),
                "chord.timeout=60s",
                "chord.web.heartbeat=7s")) {
      CompletableFuture<String> hello = new CompletableFuture<>();
      CompletableFuture<Integer> closeCode = new CompletableFuture<>();
      WebSocket.Listener listener =
          new WebSocket.Listener() {
            @Override
            public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
              hello.complete(text.toString());
              socket.request(1);
              return socket.sendText("{\"op\":\"pong\"}", true);
            }

            @Override
            public CompletionStage<?> onClose(WebSocket socket, int code, String reason) {
              closeCode.complete(code);
              return null;
            }
          };
      app.http
          .newWebSocketBuilder()
          .subprotocols("chord.v1")
          .buildAsync(app.uri("ws", "/chord/socket"), listener)
          .get();
      assertThat(hello.get()).contains("\"heartbeat\":7000");
      Iterator<String> stream = app.events("/chord/events/a", NORTH);
      assertThat(List.of(stream.next(), stream.next())).anyMatch(line -> line.contains("full"));

      // The mailbox is held up until the application's own Redis client has been shut down.
      LettuceConnectionFactory factory = app.context.getBean(LettuceConnectionFactory.class);
      var mailbox = app.chord().mailbox("b");
      var held =
          mailbox.submit(
              unused -> {
                await().atMost(App.PATIENCE).until(() -> !factory.isRunning());
                return closeCode.join();
              });
      var last = mailbox.set(Map.of("last", true));
      app.context.close();

      assertThat(held.get()).isEqualTo(1012);
      assertThat(stream.hasNext()).isFalse();
      try (Chord after = Chord.open(redis.uri())) {
        assertThat(after.get("b").orElseThrow().revision())
            .isEqualTo(last.get().context().revision());
      }
      await().atMost(App.PATIENCE).until(() -> redis.text("CLIENT", "LIST").lines().count() == 1);
    }
  }
}
