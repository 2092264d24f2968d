package dev.chord.internal.web.servlet;

import dev.chord.internal.runtime.Logs;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.live.Caller;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.live.Transport;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.internal.web.socket.SocketConnection;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.websocket.CloseReason;
import jakarta.websocket.DeploymentException;
import jakarta.websocket.Endpoint;
import jakarta.websocket.EndpointConfig;
import jakarta.websocket.Extension;
import jakarta.websocket.MessageHandler;
import jakarta.websocket.Session;
import jakarta.websocket.server.ServerContainer;
import jakarta.websocket.server.ServerEndpointConfig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Joins one Jakarta WebSocket session to the protocol. Containers need the class to be public. */
public final class SocketAdapter extends Endpoint {
  /** Tomcat allocates a session's buffers whole, so requests are taken in small parts. */
  private static final int PART = 1024;

  private final Hub hub;
  private final Caller caller;
  private volatile @Nullable SocketConnection connection;

  private SocketAdapter(Hub hub, Caller caller) {
    this.hub = hub;
    this.caller = caller;
  }

  /** Upgrades from within the servlet, so that the handshake has passed the filters. */
  static void upgrade(Hub hub, HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (!"websocket".equalsIgnoreCase(request.getHeader("Upgrade"))
        || !Headers.list(request, "Sec-WebSocket-Protocol")
            .contains(SocketConnection.SUBPROTOCOL)) {
      throw new Problem(
          ProblemType.BAD_REQUEST,
          "Open a WebSocket with the subprotocol " + SocketConnection.SUBPROTOCOL);
    }
    if (!(request.getServletContext().getAttribute(ServerContainer.class.getName())
        instanceof ServerContainer container)) {
      throw Problem.faultOf(
          "Finding Jakarta WebSocket support in the container", new IllegalStateException());
    }
    SocketAdapter adapter = new SocketAdapter(hub, hub.admit(SessionWatch.callerOf(request)));
    ServerEndpointConfig config =
        ServerEndpointConfig.Builder.create(SocketAdapter.class, "/socket")
            .subprotocols(List.of(SocketConnection.SUBPROTOCOL))
            .configurator(new Handshake(adapter))
            .build();
    try {
      container.upgradeHttpToWebSocket(request, response, config, Map.of());
    } catch (DeploymentException e) {
      throw Problem.faultOf("The upgrade to a WebSocket", e);
    }
  }

  private static final class Handshake extends ServerEndpointConfig.Configurator {
    private final SocketAdapter adapter;

    Handshake(SocketAdapter adapter) {
      this.adapter = adapter;
    }

    @Override
    public <T> T getEndpointInstance(Class<T> type) {
      return type.cast(adapter);
    }

    /** Compression would cost each connection memory, and each change work for every client. */
    @Override
    public List<Extension> getNegotiatedExtensions(List<Extension> have, List<Extension> asked) {
      return List.of();
    }
  }

  @Override
  public void onOpen(Session session, EndpointConfig config) {
    session.setMaxTextMessageBufferSize(PART);
    session.setMaxBinaryMessageBufferSize(PART);
    // Frees a socket whose peer never takes the close frame.
    session.setMaxIdleTimeout(hub.limits.patience().multipliedBy(2).toMillis());
    Transport output = SocketOutput.of(session, failure -> onError(session, failure));
    SocketConnection opened = new SocketConnection(hub, caller, output);
    connection = opened;
    session.addMessageHandler(String.class, new Text(opened));
    session.addMessageHandler(ByteBuffer.class, new Binary(opened));
    opened.start();
  }

  @Override
  public void onClose(Session session, CloseReason reason) {
    end(Ending.NORMAL);
  }

  @Override
  public void onError(Session session, Throwable failure) {
    Logs.debug("A socket failed", failure);
    end(Ending.FAULT);
  }

  private void end(Ending ending) {
    SocketConnection opened = connection;
    if (opened != null) {
      opened.end(ending);
    }
  }

  private final class Text implements MessageHandler.Partial<String> {
    private final SocketConnection receiver;
    private final StringBuilder parts = new StringBuilder(0);
    private long bytes;

    Text(SocketConnection receiver) {
      this.receiver = receiver;
    }

    @Override
    public void onMessage(String part, boolean last) {
      bytes += Values.utf8Length(part);
      if (bytes > hub.limits.messageBytes()) {
        receiver.end(Ending.TOO_LARGE);
      } else if (last) {
        String text = parts.isEmpty() ? part : parts.append(part).toString();
        parts.setLength(0);
        parts.trimToSize();
        bytes = 0;
        receiver.receive(text);
      } else {
        parts.append(part);
        receiver.notePart();
      }
    }
  }

  private record Binary(SocketConnection receiver) implements MessageHandler.Partial<ByteBuffer> {
    @Override
    public void onMessage(ByteBuffer part, boolean last) {
      receiver.end(Ending.BINARY);
    }
  }
}
