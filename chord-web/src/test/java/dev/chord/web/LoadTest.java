package dev.chord.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Json;
import dev.chord.testbed.ChildJvm;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.WebSocket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Slow clients and many clients, against a server with a 512 MB heap. */
@ParameterizedClass
@EnumSource(Container.class)
class LoadTest {
  private static final boolean LONG = Boolean.getBoolean("chord.long");

  @Parameter Container container;

  private static ChildJvm server;
  private static int port;
  private SocketClient writer;

  private record Usage(long heap, int threads) {}

  @BeforeParameterizedClassInvocation
  static void start(Container container) {
    server =
        ChildJvm.of(LoadServer.class)
            .flags("-Xmx512m", "-XX:+ExitOnOutOfMemoryError", "-XX:TieredStopAtLevel=1")
            .flags("-Dorg.apache.tomcat.websocket.DEFAULT_BUFFER_SIZE=1024")
            .args(container)
            .start();
    port = Integer.parseInt(server.awaitLine("port ").substring("port ".length()));
  }

  @BeforeEach
  void createRoom() throws Exception {
    writer = new SocketClient(port);
    writer.ask("'op':'set','context':'room','value':{'text':'" + "x".repeat(12_000) + "'}");
    writer.subscribe("room");
  }

  @AfterEach
  void disconnect() {
    writer.socket.abort();
  }

  @AfterParameterizedClassInvocation(injectArguments = false)
  static void stop() {
    server.close();
  }

  private Usage usage(String label) {
    server.send(label);
    String[] parts = server.awaitLine(label + " ").split(" ", -1);
    Usage usage = new Usage(Long.parseLong(parts[1]), Integer.parseInt(parts[2]));
    if (LONG) {
      System.out.println(container + " " + label + ": " + usage);
    }
    return usage;
  }

  /** Makes 50 writes at once, and waits until the writer has seen them all. */
  private void burst(String value) throws Exception {
    for (int id = 2; id < 52; id++) {
      writer.send(
          "{'op':'update','id':%d,'context':'room','value':{'k%d':'%s'}}".formatted(id, id, value));
    }
    for (int answers = 0; answers < 50; ) {
      String kind = SocketClient.nameOf(writer.next());
      assertThat(kind).isIn("ok", "patch");
      answers += kind.equals("ok") ? 1 : 0;
    }
    assertThat(writer.replica.data().get("k51")).isEqualTo(value);
    writer.frames.clear();
  }

  @Test
  void clientsThatStopReadingCostNothingAndThenCatchUp() throws Exception {
    int bursts = (LONG ? 100_000 : 1_500) / 50;
    String padding = "y".repeat(LONG ? 1_000 : 15_000);
    SocketClient stalled = new SocketClient(port);
    stalled.subscribe("room");
    stalled.stopReading();
    try (Socket events = new Socket(InetAddress.getLoopbackAddress(), port)) {
      events
          .getOutputStream()
          .write("GET /chord/events/room HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8));
      Usage early = null;
      for (int i = 0; i < bursts; i++) {
        burst(i + padding);
        early = i == bursts / 4 ? usage("early") : early;
      }
      long unsent = (bursts - bursts / 4) * 50L * padding.length();
      assertThat(usage("late").heap() - early.heap()).isLessThan(unsent / 4);
    }

    stalled.readOn();
    stalled.until(writer.replica.data());
    long received = stalled.frames.stream().mapToLong(String::length).sum();
    stalled.socket.abort();
    assertThat(received).isLessThan(bursts * 50L * padding.length() / 2);
  }

  @Test
  void aCrowdReconnectsAtOnceAndResumesByDelta() throws Exception {
    int size = LONG ? 10_000 : 100;
    List<Visitor> first = visit(size, null);
    assertThat(first).allMatch(visitor -> visitor.answer.join().get(0).equals("full"));
    if (LONG) {
      assertThat(usage("connected").threads()).isLessThan(size / 10);
    }

    String held = writer.replica.revision().orElseThrow().toString();
    first.forEach(visitor -> visitor.socket.join().abort());
    first.clear();
    burst("new");
    List<Visitor> second = visit(size, held);
    List<?> expected = second.get(0).answer.join();
    assertThat(expected.get(0)).isEqualTo("patch");
    assertThat(expected.get(2)).isEqualTo(writer.replica.revision().orElseThrow().toString());
    assertThat(second).allMatch(visitor -> visitor.answer.join().equals(expected));

    String last = "\"" + writer.ask("'op':'update','context':'room','value':{'k2':1}").get(2);
    EndpointTest.await(() -> second.stream().allMatch(v -> v.lastFrame.contains(last)));
    assertThat(second).allMatch(visitor -> visitor.lastFrame.length() + 2 <= 120);
    second.forEach(visitor -> visitor.socket.join().abort());
  }

  /** Opens sockets as fast as the listener's backlog allows, and waits for their first answers. */
  private List<Visitor> visit(int count, String from) throws Exception {
    Semaphore backlog = new Semaphore(2000);
    List<Visitor> visitors = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      backlog.acquire();
      Visitor visitor = new Visitor(from);
      var unused = visitor.socket.whenComplete((socket, failure) -> backlog.release());
      visitors.add(visitor);
    }
    for (Visitor visitor : visitors) {
      visitor.socket.get(2, MINUTES);
      visitor.answer.get(2, MINUTES);
    }
    return visitors;
  }

  /** Subscribes, and keeps so little that thousands fit this JVM. */
  private static final class Visitor implements WebSocket.Listener {
    final CompletableFuture<List<?>> answer = new CompletableFuture<>();
    final CompletableFuture<WebSocket> socket;
    volatile String lastFrame = "";
    private String parts = "";

    Visitor(String from) {
      Map<String, Object> request = new HashMap<>(Map.of("op", "subscribe", "id", 1));
      request.put("context", "room");
      request.put("from", from);
      socket =
          Site.HTTP
              .newWebSocketBuilder()
              .subprotocols("chord.v1")
              .buildAsync(URI.create("ws://127.0.0.1:" + port + "/chord/socket"), this)
              .thenCompose(opened -> opened.sendText(Json.write(request), true));
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
      parts += part;
      if (last) {
        for (Object message : (List<?>) Json.parse(parts)) {
          if (message instanceof List<?> list && list.size() > 2) {
            answer.complete(List.copyOf(list.subList(0, 3)));
          }
        }
        lastFrame = parts.substring(0, Math.min(parts.length(), 200));
        parts = "";
      }
      from.request(1);
      return null;
    }
  }
}
