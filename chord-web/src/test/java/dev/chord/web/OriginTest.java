package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.http.WebSocketHandshakeException;
import java.util.List;
import org.junit.jupiter.api.Test;

class OriginTest extends EndpointTest {
  private static final String ROOM = "/chord/contexts/room";
  private static final String ALLOW = "Access-Control-Allow-Origin";

  @Test
  void refusesSocketsAndWritesFromOtherOrigins() throws Exception {
    serve(open().allowOrigin("https://app.example"));
    for (String origin :
        List.of(
            "https://other.example",
            "null",
            "http://app.example",
            "https://app.example.other.example",
            "http://127.0.0.1:" + (site.port + 1))) {
      assertThatThrownBy(() -> connect("Origin", origin))
          .cause()
          .isInstanceOfSatisfying(
              WebSocketHandshakeException.class,
              e -> assertThat(e.getResponse().statusCode()).isEqualTo(403));
      assertProblem(site.send("PUT", ROOM, "{}", TYPE, JSON, "Origin", origin), 403, "forbidden");
      assertProblem(site.send("DELETE", ROOM, null, "Origin", origin), 403, "forbidden");
      assertProblem(
          site.send("POST", "/chord/commands/go/room", null, "Origin", origin), 403, "forbidden");
      assertThat(site.get(ROOM, "Origin", origin).headers().firstValue(ALLOW)).isEmpty();
    }
    assertThat(chord.exists("room")).isFalse();
  }

  @Test
  void servesItsOwnOriginAndThoseListed() throws Exception {
    serve(open().allowOrigin("https://App.example:443"));
    for (String origin : List.of("https://app.example", "http://127.0.0.1:" + site.port)) {
      assertThat(connect("Origin", origin).subscribe("room")).isNotEmpty();
      assertThat(site.send("PUT", ROOM, "{}", TYPE, JSON, "Origin", origin).statusCode())
          .isBetween(201, 204);
    }
    var preflight =
        site.send(
            "OPTIONS",
            ROOM,
            null,
            "Origin",
            "https://app.example",
            "Access-Control-Request-Headers",
            "if-match");
    assertThat(preflight.statusCode()).isEqualTo(204);
    assertThat(preflight.headers().firstValue(ALLOW)).contains("https://app.example");
    assertThat(preflight.headers().firstValue("Access-Control-Allow-Headers")).contains("if-match");
  }
}
