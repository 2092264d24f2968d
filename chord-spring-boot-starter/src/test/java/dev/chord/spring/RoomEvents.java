package dev.chord.spring;

import dev.chord.Chord;
import dev.chord.Watch;
import dev.chord.api.Json;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.time.Duration;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

@RestController
class RoomEvents {
  private final Chord chord;
  private final Sinks.Empty<Void> closing = Sinks.empty();

  RoomEvents(Chord chord) {
    this.chord = chord;
  }

  @GetMapping("/rooms/{id}/events")
  Flux<ServerSentEvent<String>> events(
      @PathVariable String id,
      @RequestHeader(name = "Last-Event-ID", required = false) Revision last) {
    Watch watch = last == null ? chord.watch(id) : chord.watch(id).from(last);
    var heartbeats =
        Flux.interval(Duration.ofSeconds(20))
            .onBackpressureDrop()
            .map(tick -> ServerSentEvent.<String>builder().comment("").build());
    return Flux.merge(
            1, JdkFlowAdapter.flowPublisherToFlux(watch.publisher()).map(this::event), heartbeats)
        .takeUntilOther(closing.asMono());
  }

  private ServerSentEvent<String> event(Sync answer) {
    String id = answer.head().map(Revision::toString).orElse("");
    return ServerSentEvent.builder(Json.write(answer)).id(id).build();
  }

  @EventListener(ContextClosedEvent.class)
  void sendClientsAway() {
    closing.tryEmitEmpty();
  }
}
