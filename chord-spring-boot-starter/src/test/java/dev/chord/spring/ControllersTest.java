package dev.chord.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.net.http.HttpResponse;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;

class ControllersTest {
  private static final String[] PROPERTIES = {
    "spring.jackson.property-naming-strategy=SNAKE_CASE",
    "management.endpoints.web.exposure.include=health,metrics",
    "management.endpoint.health.show-details=always"
  };

  @Nested
  class InMvc extends Stack {
    @Override
    App start() {
      return new App(
          WebApplicationType.SERVLET, List.of(Rooms.class, App.OpenServlet.class), PROPERTIES);
    }
  }

  @Nested
  class InWebFlux extends Stack {
    @Override
    App start() {
      return new App(
          WebApplicationType.REACTIVE,
          List.of(Rooms.class, RoomEvents.class, App.OpenReactive.class),
          PROPERTIES);
    }

    @Test
    @Timeout(120)
    void theRecipeStreamsResumesAndEndsAtShutdown() {
      try (App own = start()) {
        Revision first = own.chord().set("a", Map.of("n", 1)).context().revision();
        Iterator<String> fresh = own.events("/rooms/a/events");
        assertThat(fresh.next()).isEqualTo("id:" + first);
        assertThat(fresh.next()).isEqualTo("data:" + Json.write(own.chord().sync("a")));

        Revision second = own.chord().update("a", Map.of("n", 2)).context().revision();
        Iterator<String> resumed = own.events("/rooms/a/events", "Last-Event-ID", first.toString());
        for (Iterator<String> lines : List.of(fresh, resumed)) {
          assertThat(lines.next()).isEqualTo("id:" + second);
          assertThat(lines.next()).isEqualTo("data:" + Json.write(own.chord().sync("a", first)));
        }
        own.context.close();
        assertThat(fresh.hasNext()).isFalse();
      }
    }
  }

  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  abstract static class Stack {
    private App app;

    abstract App start();

    @BeforeAll
    void open() {
      app = start();
      app.chord().set("full", Map.of("n", 1));
    }

    @AfterAll
    void close() {
      app.close();
    }

    @Test
    void answersAreInTheWireFormAndDataGoesThroughTheApplicationsMapper() {
      String set = app.send("PUT", "/rooms/a", "{\"long_name\":\"Plans\"}").body();
      Context context = app.chord().get("a").orElseThrow();
      assertThat(context.data()).isEqualTo(Map.of("long_name", "Plans"));
      assertThat(set).isEqualTo(Json.write(context));
      assertThat(app.get("/rooms/a?from=").body()).isEqualTo(Json.write(app.chord().sync("a")));

      String delta =
          app.send("POST", "/rooms/a", "", "If-Match", "\"" + context.revision() + "\"").body();
      Sync.Changed changed = (Sync.Changed) app.chord().sync("a", context.revision());
      assertThat(delta).isEqualTo(Json.write(changed.delta()));
      assertThat(app.get("/rooms/a?from=" + context.revision()).body())
          .isEqualTo(Json.write(changed));
      assertThat(app.send("PATCH", "/rooms/a", "[]").body())
          .isEqualTo(Json.write(app.chord().patch("a", "[]")));
    }

    @ParameterizedTest
    @CsvSource(
        delimiter = '|',
        textBlock =
            """
        PATCH | /rooms/none   | []                                     | 404 | not-found
        PATCH | /rooms/full   | [{"op":"test","path":"/n","value":2}]  | 409 | conflict
        PATCH | /rooms/full   | [{"op":                                | 400 | bad-request
        PATCH | /rooms/full   | [{"op":"jump"}]                        | 422 | invalid
        POST  | /rooms/full   | ''                                     | 409 | conflict
        GET   | /fail/refused | ''                                     | 409 | refused
        GET   | /fail/down    | ''                                     | 503 | unavailable
        GET   | /fail/unknown | ''                                     | 503 | outcome-unknown
        GET   | /fail/broken  | ''                                     | 500 | internal
        """)
    void exceptionsBecomeProblems(
        String method, String path, String body, int status, String type) {
      HttpResponse<String> answer = app.send(method, path, body, "If-Match", "9-a");
      assertThat(answer.statusCode()).isEqualTo(status);
      assertThat(answer.headers().firstValue("Content-Type").orElseThrow())
          .startsWith("application/problem+json");
      assertThat(answer.headers().firstValue("Retry-After").isPresent())
          .isEqualTo(type.equals("unavailable"));
      assertThat(Json.parseObject(answer.body()))
          .containsEntry("type", "urn:chord:problem:" + type)
          .containsEntry("status", status);
      assertThat(answer.body()).doesNotContain("secret-host");
    }

    @Test
    void theApplicationsHandlersAndExceptionsAreLeftAlone() {
      assertThat(app.get("/fail/handled").body()).isEqualTo("ours");
      assertThat(app.get("/fail/wrapped").body()).contains("500").doesNotContain("urn:chord");
    }

    @Test
    void aMalformedRevisionIsABadRequest() {
      assertThat(app.get("/rooms/full?from=12").statusCode()).isEqualTo(400);
    }

    @Test
    void withoutAPolicyNothingIsServed() {
      assertThat(app.get("/chord/contexts/full").statusCode()).isEqualTo(404);
      assertThat(app.get("/chord/client.js").statusCode()).isEqualTo(404);
    }

    @Test
    void actuatorShowsHealthCountersAndEachOperationOnce() {
      assertThat(app.get("/actuator/health/chord").body()).isEqualTo("{\"status\":\"UP\"}");
      assertThat(app.get("/actuator/metrics/chord.writes").statusCode()).isEqualTo(200);
      List<String> observed = new CopyOnWriteArrayList<>();
      app.context
          .getBean(ObservationRegistry.class)
          .observationConfig()
          .observationFilter(
              stopped -> {
                observed.add(stopped.getName());
                return stopped;
              });
      app.chord().delete("none");
      MeterRegistry meters = app.context.getBean(MeterRegistry.class);
      assertThat(meters.get("chord.operation").tag("operation", "delete").timer().count()).isOne();
      assertThat(observed).containsOnlyOnce("chord.operation");
    }
  }
}
