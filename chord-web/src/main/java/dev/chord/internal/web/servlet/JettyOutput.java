package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.websocket.Session;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.Jetty;
import org.eclipse.jetty.websocket.core.ExtensionStack;
import org.eclipse.jetty.websocket.core.OpCode;
import org.eclipse.jetty.websocket.core.OutgoingEntry;
import org.eclipse.jetty.websocket.core.OutgoingFrames;
import org.eclipse.jetty.websocket.core.WebSocketCoreSession;
import org.jspecify.annotations.Nullable;

/**
 * Writes short frames straight to a connection of Jetty 12.1. Its two queues would cost a broadcast
 * a seventh of its CPU, and there is nothing to queue: Chord sends one frame at a time.
 *
 * <p>A connection takes one write at a time, so the frames that Jetty sends pass through here too:
 * pongs, the close, and long frames. They wait for a direct write, and none begins while one of
 * them is under way.
 */
final class JettyOutput extends SocketOutput implements OutgoingFrames {
  /** Even at three bytes each, their length fits 16 bits. */
  private static final int MOST_CHARS = 16 * 1024;

  private static final byte FINAL_TEXT = (byte) 0x81;
  private static final byte LENGTH_FOLLOWS = 126;

  private final EndPoint endPoint;
  private final OutgoingFrames queue;

  // Guarded by the lock.
  private boolean writing;
  private int jettysFrames;
  private @Nullable List<OutgoingEntry> waiting;

  private JettyOutput(Session session, Consumer<Throwable> failed, WebSocketCoreSession core) {
    super(session, failed);
    endPoint = core.getConnection().getEndPoint();
    queue = core.getExtensionStack().getNextOutgoing();
  }

  /** Call it before the session has sent or read a frame. */
  static SocketOutput open(Session session, Consumer<Throwable> failed)
      throws ReflectiveOperationException {
    // The session's class is in another package for each version of Jakarta EE.
    if (Jetty.VERSION.startsWith("12.1.")
        && session.getClass().getMethod("getCoreSession").invoke(session)
            instanceof WebSocketCoreSession core
        && core.getExtensionStack().getExtensions().isEmpty()) {
      JettyOutput output = new JettyOutput(session, failed, core);
      ExtensionStack stack = core.getExtensionStack();
      stack.initialize(stack.getNextIncoming(), output, core);
      return output;
    }
    return new SocketOutput(session, failed);
  }

  @Override
  public void send(String text, Runnable sent) {
    if (text.length() > MOST_CHARS || !beginWrite()) {
      super.send(text, sent);
      return;
    }
    endPoint.write(
        new Callback() {
          @Override
          public void succeeded() {
            endWrite();
            sent.run();
          }

          @Override
          public void failed(Throwable failure) {
            // Nothing may follow half a frame.
            endPoint.close(failure);
            endWrite();
            failed.accept(failure);
          }
        },
        encode(text));
  }

  /** Returns a whole text frame, as RFC 6455 lays it out in section 5.2. */
  private static ByteBuffer encode(String text) {
    byte[] payload = text.getBytes(UTF_8);
    ByteBuffer frame = ByteBuffer.allocate(4 + payload.length).put(FINAL_TEXT);
    if (payload.length < LENGTH_FOLLOWS) {
      frame.put((byte) payload.length);
    } else {
      frame.put(LENGTH_FOLLOWS).putShort((short) payload.length);
    }
    return frame.put(payload).flip();
  }

  private synchronized boolean beginWrite() {
    writing = jettysFrames == 0;
    return writing;
  }

  private void endWrite() {
    List<OutgoingEntry> due;
    synchronized (this) {
      writing = false;
      due = waiting;
      if (due == null) {
        return;
      }
      waiting = null;
    }
    due.forEach(queue::sendFrame);
  }

  @Override
  public void sendFrame(OutgoingEntry entry) {
    // A close stays counted, as no frame may follow it.
    OutgoingEntry counted =
        entry.getFrame().getOpCode() == OpCode.CLOSE
            ? entry
            : new OutgoingEntry.Builder(entry)
                .callback(Callback.from(this::jettysFrameHasGone, entry.getCallback()))
                .build();
    synchronized (this) {
      jettysFrames++;
      if (writing) {
        waiting = waiting == null ? new ArrayList<>() : waiting;
        waiting.add(counted);
        return;
      }
    }
    queue.sendFrame(counted);
  }

  private synchronized void jettysFrameHasGone() {
    jettysFrames--;
  }
}
