package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.chord.api.Commit;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.internal.web.write.Precondition;
import dev.chord.internal.web.write.RetryKey;
import dev.chord.internal.web.write.Write;
import dev.chord.internal.web.write.WriteRate;
import jakarta.servlet.http.HttpServletRequest;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.security.Principal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The routes that write. They take what they need of the request before they return. */
final class WriteRoutes {
  private static final String JSON = "application/json";
  private static final String MERGE_PATCH = "application/merge-patch+json";
  private static final String JSON_PATCH = "application/json-patch+json";

  private final Hub hub;
  private final LoadingCache<String, WriteRate> rates;

  WriteRoutes(Hub hub) {
    this.hub = hub;
    // A bucket that has rested for a second is as good as a new one.
    rates =
        Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofSeconds(1))
            .build(client -> new WriteRate(hub.limits.writesPerSecond()));
  }

  CompletableFuture<Reply> put(HttpServletRequest request, String id) {
    requireType(Headers.mediaType(request).equals(JSON), JSON);
    return write(request, id, Write.Kind.SET, "");
  }

  CompletableFuture<Reply> patch(HttpServletRequest request, String id) {
    String type = Headers.mediaType(request);
    requireType(
        type.equals(MERGE_PATCH) || type.equals(JSON_PATCH), MERGE_PATCH + " or " + JSON_PATCH);
    return write(request, id, type.equals(JSON_PATCH) ? Write.Kind.PATCH : Write.Kind.MERGE, "");
  }

  CompletableFuture<Reply> call(HttpServletRequest request, Route route) {
    String command = route.command();
    String type = Headers.mediaType(request);
    requireType(type.isEmpty() || type.equals(JSON), JSON);
    return write(request, route.contextId(), Write.Kind.CALL, command);
  }

  CompletableFuture<Reply> delete(HttpServletRequest request, String id) {
    Principal user = admit(request);
    Precondition precondition = Headers.precondition(request);
    return hub.serve(() -> hub.writer.delete(hub.permit(user, id), precondition))
        .thenApply(
            existed ->
                existed
                    ? Reply.empty(204)
                    : Reply.of(Problem.of(new ContextNotFoundException(id))));
  }

  private CompletableFuture<Reply> write(
      HttpServletRequest request, String id, Write.Kind kind, String command) {
    Principal user = admit(request);
    Precondition precondition = Headers.precondition(request);
    RetryKey key = Headers.key(request);
    return RequestBody.read(request, hub.limits.messageBytes())
        .thenCompose(
            body ->
                hub.serve(
                    () -> {
                      Permit permit = hub.permit(user, id);
                      Write write = new Write(kind, command, value(kind, body), precondition, key);
                      return hub.writer.write(permit, write).thenApply(c -> written(permit, c));
                    }));
  }

  /** Counts a write against its client's rate, and returns the user. */
  private @Nullable Principal admit(HttpServletRequest request) {
    Principal user = request.getUserPrincipal();
    rates.get(user == null ? "from " + request.getRemoteAddr() : "user " + user.getName()).take();
    return user;
  }

  private Object value(Write.Kind kind, byte[] body) {
    if (kind == Write.Kind.CALL && body.length == 0) {
      return ObjectValue.EMPTY;
    }
    try {
      Object value = Json.parse(UTF_8.newDecoder().decode(ByteBuffer.wrap(body)).toString());
      hub.limits.checkDepth(value);
      return Write.valueFor(kind, value);
    } catch (CharacterCodingException e) {
      throw new Problem(ProblemType.BAD_REQUEST, "The body is not UTF-8");
    } catch (InvalidInputException e) {
      throw new Problem(ProblemType.BAD_REQUEST, String.valueOf(e.getMessage()));
    }
  }

  private static Reply written(Permit permit, Commit commit) {
    String tag = Headers.entityTag(permit.lens().translate(commit.context().revision()));
    return Reply.empty(commit.delta().base().isEmpty() ? 201 : 204).with("ETag", tag);
  }

  private static void requireType(boolean given, String expected) {
    if (!given) {
      throw new Problem(ProblemType.UNSUPPORTED_MEDIA_TYPE, "Content-Type must be " + expected);
    }
  }
}
