package dev.chord.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import java.io.ByteArrayInputStream;
import java.net.URLEncoder;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HttpTest extends EndpointTest {
  private static final String ROOM = "/chord/contexts/room:1";

  @Test
  void writesReadsAndDeletesAContext() throws Exception {
    serve(open());
    assertProblem(site.get(ROOM), 404, "not-found");
    var created = site.send("PUT", ROOM, "{'a':1,'b':'é'}", TYPE, JSON + "; charset=utf-8");
    assertThat(created.statusCode()).isEqualTo(201);
    assertThat(etag(created)).isEqualTo("\"" + chord.get("room:1").orElseThrow().revision() + '"');
    assertThat(site.get(ROOM, "If-None-Match", "\"x\", W/" + etag(created)).statusCode())
        .isEqualTo(304);

    assertThat(site.send("PATCH", ROOM, "{'a':null}", TYPE, MERGE).statusCode()).isEqualTo(204);
    var patched = site.send("PATCH", ROOM, "[{'op':'copy','from':'/b','path':'/c'}]", TYPE, PATCH);
    var read = site.get(ROOM, "If-None-Match", etag(created));
    assertThat(read.body()).isEqualTo("{\"b\":\"é\",\"c\":\"é\"}");
    assertThat(etag(read)).isEqualTo(etag(patched));
    assertThat(etag(site.send("HEAD", ROOM, null))).isEqualTo(etag(patched));

    assertThat(site.send("DELETE", ROOM, null).statusCode()).isEqualTo(204);
    assertProblem(site.send("DELETE", ROOM, null), 404, "not-found");
  }

  @Test
  void honoursPreconditions() throws Exception {
    serve(open());
    assertProblem(
        site.send("PUT", ROOM, "{}", TYPE, JSON, "If-Match", "*"), 412, "precondition-failed");
    String first = etag(site.send("PUT", ROOM, "{'n':1}", TYPE, JSON, "If-None-Match", "*"));
    String second = etag(site.send("PUT", ROOM, "{'n':2}", TYPE, JSON, "If-Match", first));
    for (var stale :
        List.of(
            site.send("PUT", ROOM, "{}", TYPE, JSON, "If-None-Match", "*"),
            site.send("PUT", ROOM, "{}", TYPE, JSON, "If-Match", first),
            site.send("PUT", ROOM, "{}", TYPE, JSON, "If-Match", "nonsense"),
            site.send("DELETE", ROOM, null, "If-Match", first))) {
      assertProblem(stale, 412, "precondition-failed");
    }
    assertThat(stored("room:1")).isEqualTo(Map.of("n", 2));
    assertThat(site.send("DELETE", ROOM, null, "If-Match", second).statusCode()).isEqualTo(204);
  }

  @Test
  void namesWhatIsWrongWithARequest() throws Exception {
    serve(open().maxMessageBytes(100).maxDepth(3));
    chord.set("room:1", Map.of("n", 1));
    assertProblem(site.send("PUT", ROOM, "{'n':", TYPE, JSON), 400, "bad-request");
    assertProblem(site.send("PUT", ROOM, "[]", TYPE, JSON), 400, "bad-request");
    assertProblem(site.send("PUT", ROOM, "", TYPE, JSON), 400, "bad-request");
    assertProblem(site.get("/chord/sync/room:1?from=7"), 400, "bad-request");
    assertProblem(site.get("/chord/events/room:1?from=7"), 400, "bad-request");
    assertProblem(site.get("/chord/contexts"), 400, "bad-request");
    assertProblem(site.get(ROOM + "?id=other"), 400, "bad-request");
    assertProblem(site.get(ROOM + ";2"), 400, "bad-request");
    assertProblem(site.get("/chord/socket"), 400, "bad-request");
    assertProblem(site.get("/chord/nothing"), 404, "not-found");
    assertProblem(site.get(ROOM + "/n"), 404, "not-found");
    assertProblem(site.send("POST", ROOM, "{}", TYPE, JSON), 405, "method-not-allowed");
    assertProblem(
        site.send("PATCH", ROOM, "[{'op':'test','path':'/n','value':2}]", TYPE, PATCH),
        409,
        "conflict");
    assertProblem(site.send("PUT", ROOM, "{'a':[[[]]]}", TYPE, JSON), 413, "too-large");
    assertProblem(site.send("PUT", ROOM, "{}", TYPE, "text/plain"), 415, "unsupported-media-type");
    assertProblem(site.send("PATCH", ROOM, "{}", TYPE, JSON), 415, "unsupported-media-type");
    assertProblem(
        site.send("PATCH", ROOM, "[{'op':'remove','path':'/x'}]", TYPE, PATCH), 422, "invalid");

    byte[] large = ("{\"a\":\"" + "x".repeat(100) + "\"}").getBytes(UTF_8);
    for (var body :
        List.of(
            BodyPublishers.ofByteArray(large),
            BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(large)))) {
      var request = site.request(ROOM, TYPE, JSON).PUT(body).build();
      assertProblem(Site.HTTP.send(request, BodyHandlers.ofString()), 413, "too-large");
    }
    assertThat(chord.get("room:1").orElseThrow().version()).isEqualTo(1);
  }

  @Test
  void aRefusalThatLeavesTheBodyUnreadEndsTheConnectionOpenly() throws Exception {
    serve(open());
    assertThat(site.send("POST", ROOM, "{}", TYPE, JSON).headers().allValues("Connection"))
        .contains("close");
    assertThat(site.send("PUT", ROOM, "{}", TYPE, "text/plain").headers().allValues("Connection"))
        .contains("close");
    assertThat(site.send("PATCH", ROOM, "[]", TYPE, PATCH).headers().allValues("Connection"))
        .doesNotContain("close");
  }

  @Test
  void carriesLargeBodiesBothWays() throws Exception {
    serve(open().maxMessageBytes(9 << 20));
    String data = "{\"a\":\"" + "é".repeat(4 << 20) + "\"}";
    assertThat(site.send("PUT", ROOM, data, TYPE, JSON).statusCode()).isEqualTo(201);
    assertThat(site.get(ROOM).body().equals(data)).isTrue();
    String event = new EventClient(site, "/chord/events/room:1").next().get("data");
    assertThat(event.endsWith(data + "}")).isTrue();
  }

  @Test
  void keepsAnyIdAsText() throws Exception {
    serve(open());
    String id = "a/../b;c %\r\nid: 1\n\ndata: <é>";
    String query = "?id=" + URLEncoder.encode(id, UTF_8);
    site.send("PUT", "/chord/contexts" + query, "{'t':'\\n\\ndata: x'}", TYPE, JSON);
    assertThat(stored(id)).isEqualTo(Map.of("t", "\n\ndata: x"));
    assertThat(Json.parseObject(new EventClient(site, "/chord/events" + query).next().get("data")))
        .containsEntry("context_id", id)
        .containsEntry("context", stored(id));

    site.send("PUT", "/chord/contexts/a%3Bb%20%C3%A9+", "{}", TYPE, JSON);
    assertThat(chord.exists("a;b é+")).isTrue();
  }

  @Test
  void servesTheClientToAnyone() throws Exception {
    serve(ChordEndpoint.builder(chord, (user, id) -> Access.none()));
    var script = site.get("/chord/client.js");
    assertThat(script.body()).isEqualTo(Files.readString(Path.of("../clients/js/client.js")));
    assertThat(script.headers().firstValue(TYPE).orElseThrow()).startsWith("text/javascript");
    assertThat(site.get("/chord/client.js", "If-None-Match", etag(script)).statusCode())
        .isEqualTo(304);
  }

  @Test
  void syncsInTheWireForm() throws Exception {
    serve(open());
    Revision first = chord.set("room:1", Map.of("n", 1)).context().revision();
    chord.set("room:1", Map.of("n", 2));
    assertThat(site.get("/chord/sync/room:1").body()).isEqualTo(Json.write(chord.sync("room:1")));
    assertThat(site.get("/chord/sync/room:1?from=" + first).body())
        .isEqualTo(Json.write(chord.sync("room:1", first)));
  }

  @Test
  void streamsEventsAndResumesFromTheLastId() throws Exception {
    serve(open());
    EventClient events = new EventClient(site, "/chord/events/room:1");
    assertThat(events.response.headers().firstValue(TYPE).orElseThrow())
        .startsWith("text/event-stream");
    assertThat(events.next()).isEqualTo(Map.of("id", "", "data", "{\"type\":\"missing\"}"));
    chord.set("room:1", Map.of("n", 1));
    Map<String, String> full = events.next();
    Replica replica = new Replica();
    replica.apply(full.get("data"));

    chord.set("room:1", Map.of("n", 2));
    assertThat(events.next().get("data")).contains("\"changed\"");
    chord.set("room:1", Map.of("n", 3));
    String resumed =
        new EventClient(site, "/chord/events/room:1?from=9-x", "Last-Event-ID", full.get("id"))
            .next()
            .get("data");
    assertThat(resumed).contains("\"changed\"");
    replica.apply(resumed);
    assertThat(replica.data()).isEqualTo(Map.of("n", 3));
  }

  @Test
  void leavesTheHeadersToTheFiltersUntilTheyHaveReturned() throws Exception {
    serve(open());
    site.afterServlet =
        response -> response.setHeader("Saw-Tag", "" + response.containsHeader("ETag"));
    var script = site.get("/chord/client.js");
    assertThat(script.headers().firstValue("Saw-Tag")).contains("false");
    assertThat(etag(script)).isNotEmpty();
  }
}
