package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.StoreUnavailableException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LimitsTest extends EndpointTest {
  private static final String SET = "'op':'set','context':'room','value':{}";

  private final CountDownLatch held = new CountDownLatch(1);
  private final CompletableFuture<Void> released = new CompletableFuture<>();

  /** Holds up the requests for the context "slow". */
  private ChordEndpointBuilder holding() {
    return ChordEndpoint.builder(
        chord,
        (user, id) -> {
          if (id.equals("slow")) {
            held.countDown();
            released.join();
          }
          return Access.readWrite();
        });
  }

  @AfterEach
  void release() {
    released.complete(null);
  }

  @Test
  void boundsSizeNestingAndSubscriptions() throws Exception {
    serve(open().maxMessageBytes(2000).maxDepth(2).maxSubscriptions(1));
    SocketClient client = connect();
    assertThat(client.frames.peek()).contains("\"messageBytes\":2000,\"depth\":2");
    assertThat(client.outcome("'op':'set','context':'room','value':{'a':[]}")).isEqualTo("ok");
    assertThat(client.outcome("'op':'set','context':'room','value':{'a':[[]]}"))
        .isEqualTo("too-large");
    client.subscribe("room");
    assertThat(client.outcome("'op':'subscribe','context':'b'")).isEqualTo("too-many-requests");
    client.send("{'op':'unsubscribe','id':1}");
    assertThat(client.outcome("'op':'subscribe','context':'b'")).isEqualTo("missing");

    client.send("{'id':5,'op':'set','context':'room','value':{'a':'" + "é".repeat(1000) + "'}}");
    assertThat(client.awaitClose()).isEqualTo(1009);
  }

  @Test
  void boundsAUsersPresenceInAContextOverAllSockets() throws Exception {
    serve(open());
    String join = "'op':'join','value':'" + "x".repeat(4050) + "','context':";
    List<SocketClient> tabs = List.of(connect("User", "ann"), connect("User", "ann"));
    for (int i = 0; i < 128; i++) {
      assertThat(tabs.get(i % 2).outcome(join + "'room','path':'/online/" + i + "'"))
          .isEqualTo("ok");
    }
    SocketClient third = connect("User", "ann");
    String more = join + "'room','path':'/online/more'";
    assertThat(third.outcome(more)).isEqualTo("too-many-requests");
    assertThat(tabs.get(0).outcome(join + "'room','path':'/online/0'")).isEqualTo("ok");
    assertThat(third.outcome(join + "'other'")).isEqualTo("ok");
    assertThat(connect("User", "bob").outcome(more)).isEqualTo("ok");
    tabs.get(0).socket.abort();
    await(() -> third.outcome(more).equals("ok"));
  }

  @Test
  void refusesWritesPastThoseInFlightAtOnceAndServesOthers() throws Exception {
    serve(holding().maxWritesInFlight(2));
    SocketClient client = connect();
    client.send("{'id':1,'op':'set','context':'slow','value':{}}");
    client.send("{'id':2," + SET + "}");
    assertThat(client.outcome(SET)).isEqualTo("too-many-requests");
    assertThat(connect().outcome(SET)).isEqualTo("ok");
    release();
    assertThat(List.of(client.next(), client.next())).allMatch(m -> m.get(0).equals("ok"));
    assertThat(client.outcome(SET)).isEqualTo("ok");
  }

  @Test
  void closesAConnectionWhoseRequestsPileUp() throws Exception {
    serve(holding());
    SocketClient client = connect();
    for (int id = 0; id < 1300; id++) {
      client.send("{'id':" + id + ",'op':'subscribe','context':'slow'}");
    }
    assertThat(client.awaitClose()).isIn(1008, 1006); // Unread requests can reset the connection.
    assertThat(connect().outcome(SET)).isEqualTo("ok");
  }

  @Test
  void boundsTheRateOfEachClient() throws Exception {
    serve(open().maxWritesPerSecond(1));
    SocketClient client = connect();
    await(() -> client.outcome(SET).equals("too-many-requests"));
    assertThat(connect().outcome(SET)).isEqualTo("ok");
    await(() -> client.outcome(SET).equals("ok"));

    await(() -> put("ann").headers().firstValue("Retry-After").isPresent());
    assertThat(put("bob").statusCode()).isEqualTo(204);
  }

  private HttpResponse<String> put(String user) throws Exception {
    return site.send("PUT", "/chord/contexts/room", "{}", TYPE, JSON, "User", user);
  }

  @Test
  void heartbeatsFindAPeerThatStoppedAnswering() throws Exception {
    serve(open().heartbeat(Duration.ofMillis(400)));
    SocketClient client = connect();
    EventClient events = new EventClient(site, "/chord/events/room");
    events.next();
    for (int beat = 0; beat < 4; beat++) {
      assertThat(events.next()).isEqualTo(Map.of("", ""));
    }
    assertThat(client.outcome("'op':'join','context':'room','path':'/online/a','value':1"))
        .isEqualTo("ok");
    client.answersPings = false;
    assertThat(client.awaitClose()).isEqualTo(4408);
    await(() -> !stored("room").toString().contains("a=1"));
  }

  @Test
  void aRequestThatIsStillArrivingIsASignOfLife() throws Exception {
    serve(open().heartbeat(Duration.ofMillis(400)));
    SocketClient client = connect();
    client.answersPings = false;
    client.socket.sendText("{", false).get();
    for (int beat = 0; beat < 5; beat++) {
      client.frames.clear();
      await(() -> !client.frames.isEmpty() || client.closeCode.isDone());
      client.socket.sendText(" ".repeat(10_000), false).get();
    }
    client.send("'id':1," + SET + "}");
    assertThat(client.next().get(0)).isEqualTo("ok");
  }

  @Test
  void aWriteWithTheGreatestAgeOnlyAsksWhetherItWasApplied() throws Exception {
    serve(open());
    SocketClient client = connect();
    String question = SET + ",'key':'k','age':9007199254740991";
    assertThat(client.outcome(question)).isEqualTo("outcome-unknown");
    assertThat(chord.exists("room")).isFalse();
    assertThat(client.outcome(SET + ",'key':'k'")).isEqualTo("ok");
    assertThat(client.outcome(question)).isEqualTo("ok");
  }

  @Test
  void aLargeEventArrivesWholeAndTheStreamGoesOn() throws Exception {
    serve(open());
    EventClient events = new EventClient(site, "/chord/events/room");
    events.next();
    for (int version = 0; version < 2; version++) {
      String text = (version + "😀").repeat(50_000);
      chord.set("room", Map.of("text", text));
      assertThat(events.next().get("data").contains(text)).isTrue();
    }
  }

  @Test
  void aRequestThatTimesOutSaysWhetherItMayHaveWritten() throws Exception {
    serve(holding());
    String slow = "/chord/contexts/slow";
    assertProblem(site.send("PUT", slow, "{}", TYPE, JSON, "Timeout", "1"), 503, "outcome-unknown");
    assertProblem(site.get(slow, "Timeout", "1"), 503, "unavailable");
    release();
  }

  @Test
  void aCloseAnswersWritesUnderWayAndTellsClientsToReconnect() throws Exception {
    serve(holding());
    SocketClient client = connect();
    EventClient events = new EventClient(site, "/chord/events/other");
    events.next();
    client.send("{'id':1,'op':'set','context':'slow','value':{}}");
    held.await();
    var closed = CompletableFuture.runAsync(site.endpoint::close);
    await(() -> site.get("/chord/contexts/room").statusCode() == 503);
    assertThat(client.outcome(SET)).isEqualTo("unavailable");
    assertToldToComeBack(site.get("/chord/events/other"));
    release();

    assertThat(client.next().get(0)).isEqualTo("ok");
    assertThat(client.awaitClose()).isEqualTo(1012);
    assertThat(events.next()).isEqualTo(EventClient.END);
    closed.join();
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("chord-web"));
  }

  @Test
  void aStreamIsToldToComeBackWhenThePolicyCannotAnswerYet() throws Exception {
    serve(
        ChordEndpoint.builder(
            chord,
            (user, id) -> {
              throw new StoreUnavailableException("down");
            }));
    assertToldToComeBack(site.get("/chord/events/room"));
  }

  /** An EventSource gives up for good on any other status or type. */
  private static void assertToldToComeBack(HttpResponse<String> answer) {
    assertThat(answer.statusCode()).isEqualTo(200);
    assertThat(answer.headers().firstValue(TYPE).orElseThrow()).startsWith("text/event-stream");
    assertThat(answer.body()).startsWith("event: problem\n").contains("unavailable");
  }
}
