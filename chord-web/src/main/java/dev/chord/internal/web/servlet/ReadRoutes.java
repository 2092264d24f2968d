package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Watch;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Json;
import dev.chord.api.Revision;
import dev.chord.internal.subscription.Lens;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.web.live.Caller;
import dev.chord.internal.web.live.EventStream;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.write.Precondition;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.Principal;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The routes that read. They take what they need of the request before they return. */
final class ReadRoutes {
  private static final String JSON = "application/json";

  private final Hub hub;
  private final String script = readScript();

  ReadRoutes(Hub hub) {
    this.hub = hub;
  }

  CompletableFuture<Reply> context(HttpServletRequest request, String id) {
    Principal user = request.getUserPrincipal();
    List<String> known = Headers.tags(request, "If-None-Match");
    return hub.serve(
        () -> {
          Lens view = hub.permit(user, id).toRead().lens();
          return hub.chord
              .async()
              .get(id)
              .thenApplyAsync(
                  found ->
                      data(found.orElseThrow(() -> new ContextNotFoundException(id)), view, known),
                  hub.workers);
        });
  }

  private static Reply data(Context whole, Lens view, List<String> known) {
    Revision revision = view.translate(whole.revision());
    Reply reply =
        Precondition.names(known, revision)
            ? Reply.empty(304)
            : Reply.text(JSON, Json.write(view.view(whole, ObjectValue.EMPTY).data()));
    return reply.with("ETag", Headers.entityTag(revision));
  }

  CompletableFuture<Reply> sync(HttpServletRequest request, Route route) {
    Principal user = request.getUserPrincipal();
    String id = route.contextId();
    Revision from = route.from(null);
    return hub.serve(
        () -> {
          Watch watch = hub.permit(user, id).toRead().watch();
          return (from == null ? watch : watch.from(from))
              .syncAsync()
              .thenApply(answer -> Reply.text(JSON, Json.write(answer)));
        });
  }

  /** The policy is asked before the stream begins, since only a status stops an EventSource. */
  CompletableFuture<?> events(HttpServletRequest request, Route route, AsyncResponse response) {
    Caller caller = hub.admit(SessionWatch.callerOf(request));
    String id = route.contextId();
    Revision from = route.from(request.getHeader("Last-Event-ID"));
    return hub.serve(
        () -> {
          hub.permit(caller.user(), id).toRead();
          response.begin(Reply.events(""));
          EventStream stream = new EventStream(hub, caller, response);
          stream.start();
          response.whenEnded(() -> stream.end(Ending.NORMAL));
          stream.follow(id, from);
          return CompletableFuture.completedFuture(stream);
        });
  }

  Reply script(HttpServletRequest request) {
    String tag = Integer.toHexString(script.hashCode());
    Reply reply =
        Headers.tags(request, "If-None-Match").contains(tag)
            ? Reply.empty(304)
            : Reply.text("text/javascript;charset=utf-8", script);
    return reply.with("ETag", '"' + tag + '"');
  }

  private static String readScript() {
    try (InputStream in = ReadRoutes.class.getResourceAsStream("client.js")) {
      return new String(Objects.requireNonNull(in, "client.js").readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
