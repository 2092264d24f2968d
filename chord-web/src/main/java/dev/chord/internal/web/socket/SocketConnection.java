package dev.chord.internal.web.socket;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.chord.api.Json;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.internal.print.Fields;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.live.Caller;
import dev.chord.internal.web.live.ClientLimits;
import dev.chord.internal.web.live.Connection;
import dev.chord.internal.web.live.Futures;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.live.Transport;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.internal.web.write.RetryKey;
import dev.chord.internal.web.write.Write;
import dev.chord.internal.web.write.WriteRate;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The server's side of the socket protocol in docs/web-protocol.md. */
public final class SocketConnection extends Connection {
  public static final String SUBPROTOCOL = "chord.v1";

  /** How many requests and answers may wait, beyond what a client within its limits can cause. */
  private static final int SPARE_BACKLOG = 1000;

  /** Most of what idle clients send, so it is not parsed. */
  private static final String USUAL_PONG = "{\"op\":\"pong\"}";

  private record Answer(String json, boolean endsWrite) {}

  private final ClientLimits limits;
  private final WriteRate rate;
  private final Presences presences;

  // Guarded by the lock.
  private final Deque<Answer> answers = new ArrayDeque<>(2);
  private int answersDue;
  private boolean midRound;
  private boolean greeted;
  private boolean pingDue;
  private int tasksWaiting;
  private long charsWaiting;
  private int writesInFlight;

  private volatile boolean sendingAnswers;

  public SocketConnection(Hub hub, Caller caller, Transport transport) {
    super(hub, caller, transport);
    limits = hub.limits;
    rate = new WriteRate(limits.writesPerSecond());
    presences = new Presences(hub, caller.user());
  }

  /** Takes a client's frame. It does not block, so the container's I/O thread can call it. */
  public void receive(String text) {
    noteSignOfLife();
    if (text.equals(USUAL_PONG)) {
      return;
    }
    Request request = Request.parse(text);
    if (request == null) {
      end(Ending.MALFORMED);
    } else if (!request.isPong()) {
      accept(request, text.length());
    }
  }

  /** Notes that a request is still arriving. The answers to pings wait behind it. */
  public void notePart() {
    noteSignOfLife();
  }

  private synchronized void accept(Request request, int length) {
    long most = SPARE_BACKLOG + 2L * limits.subscriptions() + limits.writesInFlight();
    long mostChars = (limits.writesInFlight() + 1L) * limits.messageBytes() + most * 1024;
    if (tasksWaiting + answers.size() > most || charsWaiting > mostChars) {
      end(Ending.FLOODED);
    }
    if (isOver()) {
      return;
    }
    long id = request.id();
    try {
      hub.checkOpen();
      Runnable task = taskFor(id, request);
      tasksWaiting++;
      charsWaiting += length;
      inTurn(
          () -> {
            synchronized (this) {
              tasksWaiting--;
              charsWaiting -= length;
            }
            task.run();
          });
    } catch (Problem refusal) {
      refuse(id, refusal);
    }
  }

  /** Checks a request's form and the limits, and returns what carries it out. */
  private Runnable taskFor(long id, Request request) {
    String op = request.op();
    return switch (op) {
      case "subscribe" -> subscribe(id, request.contextId(), request.from());
      case "unsubscribe" -> () -> subscriptions.remove(id);
      case "set", "update", "merge", "patch", "call" -> {
        Write.Kind kind = Write.Kind.valueOf(op.toUpperCase(Locale.ROOT));
        yield write(id, request.contextId(), request.write(kind, limits));
      }
      case "join" -> join(id, request.contextId(), request.path(), request.presence(limits));
      case "leave" -> leave(id, request.contextId(), request.path());
      default -> throw new Problem(ProblemType.BAD_REQUEST, "There is no op " + Values.quote(op));
    };
  }

  private Runnable subscribe(long id, String contextId, @Nullable Revision from) {
    return () -> {
      try {
        if (subscriptions.has(id)) {
          // The error tells the client that the subscription with this id has ended.
          subscriptions.remove(id);
          throw new Problem(ProblemType.BAD_REQUEST, "The id " + id + " was in use");
        }
        subscriptions.add(id, contextId, from);
      } catch (Problem refusal) {
        refuse(id, refusal);
      }
    };
  }

  private Runnable write(long id, String contextId, Write write) {
    rate.take();
    return answered(
        id,
        () -> {
          Permit permit = permit(contextId);
          return hub.writer
              .write(permit, write)
              .exceptionallyCompose(failure -> failAfterCatchingUp(contextId, Problem.of(failure)))
              .thenCompose(
                  commit -> {
                    Revision revision = permit.lens().translate(commit.context().revision());
                    return subscriptions
                        .catchUp(contextId, commit)
                        .thenApply(done -> '"' + revision.toString() + '"');
                  });
        });
  }

  /** A client whose revision is stale needs the new one to try again. */
  private <T> CompletableFuture<T> failAfterCatchingUp(String contextId, Problem problem) {
    return problem.type() == ProblemType.PRECONDITION_FAILED
        ? subscriptions.catchUp(contextId, null).thenCompose(done -> failedFuture(problem))
        : failedFuture(problem);
  }

  private Runnable join(long id, String contextId, @Nullable Pointer path, @Nullable Object value) {
    rate.take();
    return answered(id, () -> shown(contextId, presences.join(permit(contextId), path, value)));
  }

  private Runnable leave(long id, String contextId, @Nullable Pointer path) {
    return answered(id, () -> shown(contextId, presences.leave(contextId, path)));
  }

  private CompletableFuture<String> shown(String contextId, CompletableFuture<?> change) {
    return change
        .thenCompose(done -> subscriptions.catchUp(contextId, null))
        .thenApply(done -> "null");
  }

  /** Counts a write as in flight, and returns the task that makes it and answers with its JSON. */
  private Runnable answered(long id, Supplier<CompletableFuture<String>> work) {
    if (writesInFlight >= limits.writesInFlight()) {
      throw new Problem(
          ProblemType.TOO_MANY_REQUESTS,
          "The limit is " + limits.writesInFlight() + " unanswered writes on one connection");
    }
    writesInFlight++;
    return () -> {
      var unused =
          Futures.attempt(work)
              .thenApply(result -> "[\"ok\"," + id + "," + result + "]")
              .exceptionally(failure -> error(id, Problem.of(failure)))
              .thenAccept(this::answerWrite);
    };
  }

  private synchronized void answerWrite(String message) {
    answers.add(new Answer(message, true));
    sendSoon();
  }

  private synchronized void refuse(long id, Problem problem) {
    answers.add(new Answer(error(id, problem), false));
    sendSoon();
  }

  /** It goes before the answers to writes, which the subscription may not have shown. */
  @Override
  protected void queueFailure(long id, Problem problem) {
    answers.addFirst(new Answer(error(id, problem), false));
    answersDue++;
  }

  private static String error(long id, Problem problem) {
    return "[\"error\"," + id + "," + problem.toJson() + "]";
  }

  @Override
  protected void queuePing() {
    pingDue = true;
  }

  /**
   * An answer waits for a round of all subscriptions that began after it was ready, so that a write
   * is visible when it is answered. Mostly a round is one frame.
   */
  @Override
  protected @Nullable String compose() {
    StringBuilder frame = new StringBuilder(128);
    if (!greeted) {
      greeted = true;
      separate(frame).append(hello());
    }
    boolean continues = midRound;
    if (!continues) {
      answersDue = answers.size();
    }
    midRound = !subscriptions.collect(frame, (step, id) -> step.appendMessage(separate(frame), id));
    for (; !midRound && answersDue > 0; answersDue--) {
      Answer answer = answers.remove();
      separate(frame).append(answer.json());
      if (answer.endsWrite()) {
        writesInFlight--;
        sendingAnswers = true;
      }
    }
    if (pingDue) {
      pingDue = false;
      separate(frame).append("[\"ping\"]");
    }
    if (continues || midRound || !answers.isEmpty()) {
      sendSoon();
    }
    return frame.isEmpty() ? null : frame.append(']').toString();
  }

  private String hello() {
    Fields fields =
        new Fields()
            .and("heartbeat", limits.heartbeat().toMillis())
            .and("messageBytes", limits.messageBytes())
            .and("depth", limits.depth())
            .and("subscriptions", limits.subscriptions())
            .and("writesInFlight", limits.writesInFlight())
            .and("writesPerSecond", limits.writesPerSecond())
            .and("user", RetryKey.owner(caller.user()));
    return Json.write(List.of("hello", fields));
  }

  private static StringBuilder separate(StringBuilder frame) {
    return frame.append(frame.isEmpty() ? '[' : ',');
  }

  @Override
  protected void afterSend() {
    sendingAnswers = false;
  }

  @Override
  protected synchronized boolean owesAnswers() {
    return !isOver() && (writesInFlight > 0 || sendingAnswers);
  }

  @Override
  protected void judgeAgain() {
    super.judgeAgain();
    // No request is open that could be answered, but a client that joins again learns the reason.
    if (!presences.areAllowed(this::permit)) {
      end(Ending.PRESENCE_LOST);
    }
  }

  @Override
  protected CompletableFuture<?> release() {
    return CompletableFuture.allOf(super.release(), presences.leaveAll());
  }
}
