package dev.chord.internal.web.servlet;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chord.internal.web.live.EventStream;
import dev.chord.internal.web.live.Futures;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Checks a request's origin and method, and hands it to its route. */
@SuppressWarnings("serial") // Containers do not serialize a servlet that they are handed.
public final class ChordServlet extends HttpServlet {
  /** How long a request may take from its headers to the end of its answer. */
  private static final Duration TIMEOUT = Duration.ofMinutes(5);

  private final Hub hub;
  private final Origins origins;
  private final ReadRoutes reads;
  private final WriteRoutes writes;

  public ChordServlet(Hub hub, Set<String> origins) {
    this.hub = hub;
    this.origins = new Origins(origins);
    reads = new ReadRoutes(hub);
    writes = new WriteRoutes(hub);
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    response.setHeader("Cache-Control", "private, no-cache");
    response.setHeader("X-Content-Type-Options", "nosniff");
    origins.share(request, response);
    boolean streams = false;
    try {
      Route route = Route.of(request);
      streams = route.streams();
      hub.checkOpen();
      String method = request.getMethod();
      if (route.name().equals("socket") || !isRead(request)) {
        origins.check(request);
      }
      List<String> methods = methodsOf(route);
      if (methods.contains(method)) {
        dispatch(route, request, response);
        return;
      }
      response.setHeader("Allow", String.join(", ", methods));
      if (!method.equals("OPTIONS")) {
        throw new Problem(ProblemType.METHOD_NOT_ALLOWED);
      }
      response.setStatus(204);
    } catch (Problem problem) {
      byte[] body = refusal(problem, streams, request).begin(response);
      response.getOutputStream().write(body);
    }
  }

  private static boolean isRead(HttpServletRequest request) {
    return request.getMethod().equals("GET") || request.getMethod().equals("HEAD");
  }

  private static Reply refusal(Problem problem, boolean streams, HttpServletRequest request) {
    if (streams && problem.type().isTemporary()) {
      // An EventSource comes back after a stream that ends, but never after an error's status.
      return Reply.events(EventStream.event(problem));
    }
    // A container drops a connection whose body is still on its way. Unwarned, the client would
    // send its next request there, and not know what became of it.
    return RequestBody.isUnread(request)
        ? Reply.of(problem).with("Connection", "close")
        : Reply.of(problem);
  }

  private static List<String> methodsOf(Route route) {
    return switch (route.name()) {
      case "contexts" -> List.of("GET", "HEAD", "PUT", "PATCH", "DELETE");
      case "commands" -> List.of("POST");
      case "sync", "client.js" -> List.of("GET", "HEAD");
      case "events", "socket" -> List.of("GET");
      default -> throw Route.unknown();
    };
  }

  private void dispatch(Route route, HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (route.name().equals("socket")) {
      SocketAdapter.upgrade(hub, request, response);
      return;
    } else if (!request.isAsyncSupported()) {
      throw Problem.faultOf(
          "Starting a request behind a filter that is not async-supported",
          new IllegalStateException());
    }
    boolean streams = route.streams();
    ProblemType late = isRead(request) ? ProblemType.UNAVAILABLE : ProblemType.OUTCOME_UNKNOWN;
    AsyncResponse output =
        AsyncResponse.start(request, response, streams ? Duration.ZERO : TIMEOUT, late);
    CompletableFuture<?> work =
        streams
            ? Futures.attempt(() -> reads.events(request, route, output))
            : Futures.attempt(() -> answer(route, request)).thenAccept(output::reply);
    var unused =
        work.whenComplete(
            (result, failure) -> {
              if (failure != null) {
                output.reply(refusal(Problem.of(failure), streams, request));
              }
            });
  }

  private CompletableFuture<Reply> answer(Route route, HttpServletRequest request) {
    return switch (route.name()) {
      case "client.js" -> completedFuture(reads.script(request));
      case "sync" -> reads.sync(request, route);
      case "commands" -> writes.call(request, route);
      default ->
          switch (request.getMethod()) {
            case "PUT" -> writes.put(request, route.contextId());
            case "PATCH" -> writes.patch(request, route.contextId());
            case "DELETE" -> writes.delete(request, route.contextId());
            default -> reads.context(request, route.contextId());
          };
    };
  }

  @Override
  public void destroy() {
    hub.close();
  }
}
