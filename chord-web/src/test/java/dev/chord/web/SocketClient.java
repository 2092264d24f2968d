package dev.chord.web;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Json;
import dev.chord.api.Replica;
import java.net.URI;
import java.net.http.WebSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;

/** A client written from docs/web-protocol.md, which follows at most one context. */
final class SocketClient implements WebSocket.Listener {
  final WebSocket socket;
  final CompletableFuture<Integer> closeCode = new CompletableFuture<>();

  /** Every frame that has come. */
  final BlockingQueue<String> frames = new LinkedBlockingQueue<>();

  Replica replica = new Replica();
  volatile boolean answersPings = true;

  private final BlockingQueue<List<?>> messages = new LinkedBlockingQueue<>();
  private final StringBuilder parts = new StringBuilder();
  private CompletableFuture<?> sending = CompletableFuture.completedFuture(null);
  private volatile boolean reading = true;
  private int lastId = 100;

  SocketClient(int port, String... headers) throws Exception {
    WebSocket.Builder builder = Site.HTTP.newWebSocketBuilder().subprotocols("chord.v1");
    for (int i = 0; i < headers.length; i += 2) {
      builder.header(headers[i], headers[i + 1]);
    }
    socket = builder.buildAsync(URI.create("ws://127.0.0.1:" + port + "/chord/socket"), this).get();
    assertThat(next().get(0)).isEqualTo("hello");
  }

  /** Sends text in which ' stands for ". */
  synchronized void send(String text) {
    sending = sending.thenCompose(done -> socket.sendText(text.replace('\'', '"'), true));
  }

  /** Subscribes from what the replica holds, and returns the first answer. */
  List<?> subscribe(String context) throws InterruptedException {
    String from = replica.revision().map(revision -> "'" + revision + "'").orElse("null");
    send("{'op':'subscribe','id':1,'context':'" + context + "','from':" + from + "}");
    return next();
  }

  /** Sends a request with these fields and a new id, and returns its answer. */
  List<?> ask(String fields) throws InterruptedException {
    int id = ++lastId;
    send("{'id':" + id + "," + fields + "}");
    while (true) {
      List<?> message = next();
      if (message.get(1).equals(id)) {
        return message;
      }
    }
  }

  /** Returns "ok", or the name of the problem. */
  String outcome(String fields) throws InterruptedException {
    return nameOf(ask(fields));
  }

  static String nameOf(List<?> message) {
    return message.get(0).equals("error")
        ? ((Map<?, ?>) message.get(2)).get("type").toString().replace("urn:chord:problem:", "")
        : message.get(0).toString();
  }

  /** Takes the next message but for pings, and applies it. */
  List<?> next() throws InterruptedException {
    List<?> message = messages.poll(Site.PATIENCE.toSeconds(), SECONDS);
    assertThat(message).as("the next message").isNotNull();
    apply(replica, message);
    return message;
  }

  static void apply(Replica replica, List<?> message) {
    switch ((String) message.get(0)) {
      case "full" ->
          replica.apply(
              Json.write(
                  Map.of("type", "full", "revision", message.get(2), "context", message.get(3))));
      case "patch" ->
          replica.apply(
              Json.write(
                  Map.of(
                      "type", "changed",
                      "base", replica.revision().orElseThrow(),
                      "revision", message.get(2),
                      "patch", message.get(3))));
      case "missing" -> replica.apply("{\"type\":\"missing\"}");
      default -> {}
    }
  }

  /** Takes messages until the replica holds this data, and returns them. */
  List<List<?>> until(Map<String, ?> data) throws InterruptedException {
    List<List<?>> taken = new ArrayList<>();
    while (!replica.data().equals(data)) {
      taken.add(next());
    }
    return taken;
  }

  int awaitClose() throws Exception {
    return closeCode.get(Site.PATIENCE.toSeconds(), SECONDS);
  }

  void stopReading() {
    reading = false;
  }

  void readOn() {
    reading = true;
    socket.request(1);
  }

  @Override
  public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
    parts.append(part);
    if (last) {
      frames.add(parts.toString());
      for (Object message : (List<?>) Json.parse(parts.toString())) {
        if (!message.equals(List.of("ping"))) {
          messages.add((List<?>) message);
        } else if (answersPings) {
          send("{'op':'pong'}");
        }
      }
      parts.setLength(0);
    }
    if (reading) {
      from.request(1);
    }
    return null;
  }

  @Override
  public CompletionStage<?> onClose(WebSocket from, int code, String reason) {
    closeCode.complete(code);
    return null;
  }

  @Override
  public void onError(WebSocket from, Throwable failure) {
    closeCode.complete(1006);
  }
}
