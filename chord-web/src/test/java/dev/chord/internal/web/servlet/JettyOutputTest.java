package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.web.Container;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.websocket.DeploymentException;
import jakarta.websocket.Endpoint;
import jakarta.websocket.EndpointConfig;
import jakarta.websocket.Session;
import jakarta.websocket.server.ServerContainer;
import jakarta.websocket.server.ServerEndpointConfig;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Direct writes on Jetty, beside Jetty's own frames, as a plain TCP client sees them. */
class JettyOutputTest {
  private static final int TEXT = 1;
  private static final int CLOSE = 8;
  private static final int PING = 9;
  private static final int PONG = 10;
  private static final String FILLER = "é".repeat(9_999);

  private record Message(int kind, ByteBuffer payload) {
    String text() {
      assertThat(kind).isEqualTo(TEXT);
      return UTF_8.decode(payload).toString();
    }
  }

  private final CompletableFuture<Session> session = new CompletableFuture<>();
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final ByteArrayOutputStream parts = new ByteArrayOutputStream();
  private SocketOutput output;
  private Container.Running server;
  private Socket socket;
  private DataInputStream in;

  public final class Opening extends Endpoint {
    @Override
    public void onOpen(Session opened, EndpointConfig config) {
      output = SocketOutput.of(opened, failure::complete);
      session.complete(opened);
    }
  }

  @BeforeEach
  void connect() throws Exception {
    ServerEndpointConfig config =
        ServerEndpointConfig.Builder.create(Opening.class, "/")
            .configurator(
                new ServerEndpointConfig.Configurator() {
                  @Override
                  public <T> T getEndpointInstance(Class<T> type) {
                    return type.cast(new Opening());
                  }
                })
            .build();
    ServletContextListener deploy =
        new ServletContextListener() {
          @Override
          public void contextInitialized(ServletContextEvent event) {
            try {
              ((ServerContainer)
                      event.getServletContext().getAttribute(ServerContainer.class.getName()))
                  .addEndpoint(config);
            } catch (DeploymentException e) {
              throw new AssertionError(e);
            }
          }
        };
    server = Container.JETTY.start((classes, context) -> context.addListener(deploy));
    socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
    socket.setSoTimeout(60_000);
    String handshake =
        """
        GET / HTTP/1.1
        Host: localhost
        Upgrade: websocket
        Connection: Upgrade
        Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==
        Sec-WebSocket-Version: 13

        """;
    socket.getOutputStream().write(handshake.replace("\n", "\r\n").getBytes(UTF_8));
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      head.append((char) in.readUnsignedByte());
    }
    assertThat(head).startsWith("HTTP/1.1 101");
    session.get(60, SECONDS);
    assertThat(output).isInstanceOf(JettyOutput.class);
  }

  @AfterEach
  void stop() throws Exception {
    socket.close();
    server.stopper().close();
  }

  @Test
  void sendsTextOfEveryLength() throws Exception {
    for (int length : new int[] {1, 41, 42, 125, 126, 127, 16_384, 16_385, 65_536, 200_000}) {
      for (String letter : new String[] {"a", "語", "🎵"}) {
        CountDownLatch sent = send(letter.repeat(length));
        assertThat(read().text()).isEqualTo(letter.repeat(length));
        assertThat(sent.await(60, SECONDS)).isTrue();
      }
    }
  }

  @Test
  void answersEveryPingAmidShortAndLongFrames() throws Exception {
    int count = 5_000;
    var sending =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; i < count; i++) {
                CompletableFuture<Void> sent = new CompletableFuture<>();
                output.send(numbered(i), () -> sent.complete(null));
                sent.orTimeout(60, SECONDS).join();
              }
            },
            task -> new Thread(task).start());
    ping();
    int pongs = 0;
    for (int texts = 0; texts < count || pongs < count; ) {
      Message message = read();
      if (message.kind() != PONG) {
        assertThat(message.text()).isEqualTo(numbered(texts++));
      } else if (++pongs < count) {
        ping();
      }
    }
    sending.get(60, SECONDS);
    assertThat(failure).isNotDone();
  }

  private static String numbered(int i) {
    return i + "x".repeat(i % 100 == 0 ? 100_000 : i % 300);
  }

  @Test
  void aPongWaitsForAFrameThatIsStuck() throws Exception {
    int stuck = fillTheSocket();
    ping();
    Thread.sleep(200); // Lets the ping arrive while nothing is read.
    readFiller(stuck);
    assertThat(read().kind()).isEqualTo(PONG);
    send("after");
    assertThat(read().text()).isEqualTo("after");
  }

  @Test
  void aCloseWaitsForAFrameThatIsStuckAndNothingFollowsIt() throws Exception {
    int stuck = fillTheSocket();
    output.close(Ending.SIGNED_OUT);
    readFiller(stuck);
    Message close = read();
    assertThat(close.kind()).isEqualTo(CLOSE);
    assertThat(close.payload().getShort()).isEqualTo((short) 4401);
    send("too late");
    assertThat(failure.get(60, SECONDS)).isInstanceOf(IOException.class);
    socket.shutdownOutput();
    assertThat(in.read()).isEqualTo(-1);
  }

  @Test
  void letsGoOfAPeerThatNeverReads() throws Exception {
    fillTheSocket();
    output.close(Ending.SILENT);
    session.get().setMaxIdleTimeout(200);
    assertThat(failure.get(60, SECONDS)).isNotNull();
    // This ends only if the server has closed the connection.
    assertThat(in.readAllBytes()).isNotEmpty();
  }

  @Test
  void keepsToASendTimeoutThatTheApplicationHasSet() throws Exception {
    session.get().getAsyncRemote().setSendTimeout(200);
    session.get().setMaxIdleTimeout(0);
    output = SocketOutput.of(session.get(), failure::complete);
    fillTheSocket();
    assertThat(failure.get(60, SECONDS)).isNotNull();
  }

  private CountDownLatch send(String text) {
    CountDownLatch sent = new CountDownLatch(1);
    output.send(text, sent::countDown);
    return sent;
  }

  /** Sends until a frame stays under way, and returns how many it took. */
  private int fillTheSocket() throws InterruptedException {
    int count = 1;
    while (send(FILLER).await(500, MILLISECONDS)) {
      assertThat(++count).isLessThan(10_000);
    }
    return count;
  }

  private void readFiller(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      assertThat(read().text()).isEqualTo(FILLER);
    }
  }

  private void ping() throws IOException {
    socket.getOutputStream().write(new byte[] {(byte) (0x80 | PING), (byte) 0x80, 0, 0, 0, 0});
  }

  /** Reads the next control frame or whole text. */
  private Message read() throws IOException {
    while (true) {
      int first = in.readUnsignedByte();
      int length = in.readUnsignedByte();
      if (length >= 126) {
        length = length == 126 ? in.readUnsignedShort() : Math.toIntExact(in.readLong());
        assertThat(length).as("a length in its shortest form").isGreaterThan(125);
      }
      byte[] payload = in.readNBytes(length);
      if ((first & 0x7f) >= CLOSE) {
        return new Message(first & 0x7f, ByteBuffer.wrap(payload));
      }
      assertThat(first & 0x7f).isEqualTo(parts.size() == 0 ? TEXT : 0);
      parts.write(payload);
      if (first >= 0x80) {
        Message whole = new Message(TEXT, ByteBuffer.wrap(parts.toByteArray()));
        parts.reset();
        return whole;
      }
    }
  }
}
