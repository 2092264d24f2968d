package dev.chord.web;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;

/** Reads server-sent events. */
final class EventClient {
  static final Map<String, String> END = Map.of("end", "");

  final HttpResponse<Stream<String>> response;
  private final BlockingQueue<Map<String, String>> events = new LinkedBlockingQueue<>();
  private Map<String, String> fields = new HashMap<>();

  EventClient(Site site, String path, String... headers) throws Exception {
    response = Site.HTTP.send(site.request(path, headers).build(), BodyHandlers.ofLines());
    Thread reader =
        new Thread(
            () -> {
              try {
                response.body().forEach(this::read);
              } catch (RuntimeException cut) {
                events.add(Map.of("cut", cut.toString()));
              }
              events.add(END);
            });
    reader.setDaemon(true);
    reader.start();
  }

  private void read(String line) {
    if (line.isEmpty()) {
      events.add(fields);
      fields = new HashMap<>();
    } else {
      String[] parts = line.split(": ?", 2);
      fields.put(parts[0], parts[1]);
    }
  }

  /** Returns the next event's fields. A comment is the field with no name. */
  Map<String, String> next() throws InterruptedException {
    Map<String, String> event = events.poll(Site.PATIENCE.toSeconds(), SECONDS);
    assertThat(event).as("the next event").isNotNull();
    return event;
  }
}
