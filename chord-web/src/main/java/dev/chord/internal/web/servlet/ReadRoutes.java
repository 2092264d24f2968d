package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Watch;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Json;
import dev.chord.api.Revision;
import dev.chord.internal.subscription.Lens;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.live.Caller;
import dev.chord.internal.web.live.EventStream;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.internal.web.write.Precondition;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The routes that read. They take what they need of the request before they return. */
final class ReadRoutes {
  private static final String JSON = "application/json";

  private final Hub hub;
  private final String script = readScript();

  ReadRoutes(Hub hub) {
    this.hub = hub;
  }

  CompletableFuture<Reply> context(HttpServletRequest request, String id) {
    List<String> known = Headers.tags(request, "If-None-Match");
    return read(
        callerOf(request),
        id,
        permit -> {
          Lens view = permit.lens();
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
    String id = route.contextId();
    Revision from = route.from(null);
    return read(
        callerOf(request),
        id,
        permit -> {
          Watch watch = permit.watch();
          return (from == null ? watch : watch.from(from))
              .syncAsync()
              .thenApply(answer -> Reply.text(JSON, Json.write(answer)));
        });
  }

  private Caller callerOf(HttpServletRequest request) {
    return request.getUserPrincipal() == null
        ? new Caller(null, () -> false)
        : hub.admit(SessionWatch.callerOf(request));
  }

  /** Answers only if the access still holds after the reading, which may have met later writes. */
  private CompletableFuture<Reply> read(
      Caller caller, String id, Function<Permit, CompletableFuture<Reply>> reader) {
    int rechecks = hub.rechecks.get();
    return hub.serve(
        () -> {
          Permit permit = hub.permit(caller.user(), id).toRead();
          CompletableFuture<Reply> reply = reader.apply(permit);
          return reply
              .handle((answer, failure) -> hub.rechecks.get() != rechecks)
              .thenComposeAsync(
                  rechecked -> {
                    if (caller.signedOut().getAsBoolean()) {
                      throw new Problem(
                          ProblemType.UNAVAILABLE, "The session has ended; ask again");
                    }
                    Permit now = rechecked ? hub.permit(caller.user(), id).toRead() : permit;
                    return now.lens().name().equals(permit.lens().name())
                        ? reply
                        : read(caller, id, reader);
                  },
                  hub.workers);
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
