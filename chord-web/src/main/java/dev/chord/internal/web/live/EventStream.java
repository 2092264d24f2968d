package dev.chord.internal.web.live;

import dev.chord.api.Revision;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.problem.Problem;
import org.jspecify.annotations.Nullable;

/** Server-sent events for one context. */
public final class EventStream extends Connection {
  /** Each part that the client takes is a sign of life, however long the whole event takes. */
  private static final int PART = 32 * 1024;

  private String unsent = "";
  private int position;
  private boolean pingDue;
  private @Nullable Problem failure;
  private boolean failureComposed;
  private volatile boolean failureSent;

  public EventStream(Hub hub, Caller caller, Transport transport) {
    super(hub, caller, transport);
  }

  /** Returns the last event of a stream that has failed. */
  public static String event(Problem problem) {
    return "event: problem\ndata: " + problem.toJson() + "\n\n";
  }

  public void follow(String contextId, @Nullable Revision from) {
    inTurn(
        () -> {
          try {
            subscriptions.add(0, contextId, from);
          } catch (Problem refusal) {
            synchronized (this) {
              failure = refusal;
            }
            sendSoon();
          }
        });
  }

  @Override
  protected @Nullable String compose() {
    if (unsent.isEmpty()) {
      unsent = events();
    }
    int end = Math.min(unsent.length(), position + PART);
    if (end < unsent.length() && Character.isLowSurrogate(unsent.charAt(end))) {
      end--;
    }
    String part = unsent.substring(position, end);
    if (unsent.length() > PART) {
      sendSoon();
    }
    position = end;
    if (end == unsent.length()) {
      unsent = "";
      position = 0;
      failureSent = failureComposed;
    }
    return part.isEmpty() ? null : part;
  }

  private String events() {
    StringBuilder text = new StringBuilder(pingDue ? ":\n\n" : "");
    pingDue = false;
    subscriptions.collect(text, (step, id) -> text.append(step.event()));
    if (failure != null && !failureComposed) {
      text.append(event(failure));
      failureComposed = true;
    }
    return text.toString();
  }

  @Override
  protected void queuePing() {
    pingDue = true;
  }

  @Override
  protected void queueFailure(long id, Problem problem) {
    failure = problem;
  }

  /** The client cannot answer, so that it takes what is sent is its only sign of life. */
  @Override
  protected void afterSend() {
    noteSignOfLife();
    if (failureSent) {
      end(Ending.NORMAL);
    }
  }
}
