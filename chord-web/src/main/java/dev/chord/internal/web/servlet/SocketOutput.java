package dev.chord.internal.web.servlet;

import dev.chord.internal.runtime.Logs;
import dev.chord.internal.web.live.Transport;
import jakarta.websocket.CloseReason;
import jakarta.websocket.RemoteEndpoint;
import jakarta.websocket.Session;
import java.io.IOException;
import java.util.function.Consumer;

/** Sends on a socket through the Jakarta API, which every container has. */
class SocketOutput implements Transport {
  final Consumer<Throwable> failed;

  private final Session session;
  private final RemoteEndpoint.Async remote;

  SocketOutput(Session session, Consumer<Throwable> failed) {
    this.session = session;
    this.failed = failed;
    remote = session.getAsyncRemote();
  }

  /** Returns the cheapest output that the session's container allows. */
  static SocketOutput of(Session session, Consumer<Throwable> failed) {
    // It is Jetty's queue that enforces a send timeout.
    if (session.getClass().getName().startsWith("org.eclipse.jetty.")
        && session.getAsyncRemote().getSendTimeout() <= 0) {
      try {
        return JettyOutput.open(session, failed);
      } catch (ReflectiveOperationException | LinkageError hiddenOrAnotherVersion) {
        Logs.debug("Jetty's connection is out of reach", hiddenOrAnotherVersion);
      }
    }
    return new SocketOutput(session, failed);
  }

  @Override
  public void send(String text, Runnable sent) {
    try {
      remote.sendText(
          text,
          result -> {
            if (result.isOK()) {
              sent.run();
            } else {
              failed.accept(result.getException());
            }
          });
    } catch (RuntimeException e) {
      // Tomcat throws, in several ways, if the peer has just gone.
      failed.accept(e);
    }
  }

  @Override
  public final void close(Ending ending) {
    try {
      if (session.isOpen()) {
        session.close(new CloseReason(() -> ending.code, ending.reason));
      }
    } catch (IOException e) {
      Logs.debug("A socket did not close cleanly", e);
    }
  }
}
