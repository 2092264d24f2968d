package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Json;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs its subclasses' tests on each container. */
@ParameterizedClass
@EnumSource(Container.class)
abstract class EndpointTest {
  static final String TYPE = "Content-Type";
  static final String JSON = "application/json";
  static final String MERGE = "application/merge-patch+json";
  static final String PATCH = "application/json-patch+json";

  @Parameter Container container;

  Chord chord = Chord.open("memory:");
  Site site;
  private final List<SocketClient> clients = new ArrayList<>();

  ChordEndpointBuilder open() {
    return ChordEndpoint.builder(chord, (user, id) -> Access.readWrite().presence("/online"));
  }

  void serve(ChordEndpointBuilder builder) throws Exception {
    site = new Site(container, builder.build());
  }

  SocketClient connect(String... headers) throws Exception {
    SocketClient client = new SocketClient(site.port, headers);
    clients.add(client);
    return client;
  }

  Map<String, Object> stored(String id) {
    return chord.get(id).orElseThrow().data();
  }

  /** Reads JSON in which ' stands for ". */
  static Map<String, Object> json(String text) {
    return Json.parseObject(text.replace('\'', '"'));
  }

  static String etag(HttpResponse<?> response) {
    return response.headers().firstValue("ETag").orElseThrow();
  }

  static void assertProblem(HttpResponse<String> response, int status, String name) {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    assertThat(response.headers().firstValue(TYPE)).contains("application/problem+json");
    assertThat(Json.parseObject(response.body()))
        .containsEntry("type", "urn:chord:problem:" + name)
        .containsEntry("status", status)
        .containsKeys("title", "detail");
  }

  static void await(Callable<Boolean> condition) {
    Awaitility.await()
        .atMost(Site.PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .pollInSameThread()
        .until(condition);
  }

  @AfterEach
  void stop() throws Exception {
    clients.forEach(client -> client.socket.abort());
    if (site != null) {
      site.stop();
    }
    chord.close();
  }
}
