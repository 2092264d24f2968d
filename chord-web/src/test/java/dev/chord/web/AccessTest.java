package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.chord.Edit;
import dev.chord.api.Pointer;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AccessTest extends EndpointTest {
  private static final String ROOM = "/chord/contexts/room";

  private final Map<String, Access> rights = new ConcurrentHashMap<>();
  private final CompletableFuture<?> commandMayAnswer = new CompletableFuture<>();
  private final Semaphore policyAsked = new Semaphore(0);
  private volatile CompletableFuture<?> policyMayAnswer = CompletableFuture.completedFuture(null);

  @BeforeEach
  void serve() throws Exception {
    chord.set("room", Map.of("open", 1, "secret", 1));
    serve(
        ChordEndpoint.builder(
                chord,
                (user, id) -> {
                  Access access = user == null ? Access.none() : rights.get(user.getName());
                  policyAsked.release();
                  policyMayAnswer.join();
                  return access;
                })
            .command("count", call -> Edit.increment("/open", 1))
            .command(
                "spoil",
                call -> {
                  commandMayAnswer.join();
                  return Edit.put("/secret", "text");
                }));
  }

  @Test
  void everyRouteAsksThePolicy() throws Exception {
    rights.put("eve", Access.none());
    // The policy has no answer for bug.
    Map<String, Integer> statuses =
        Map.of("unauthenticated", 401, "forbidden", 403, "internal", 500);
    Map<String, String[]> users =
        Map.of(
            "unauthenticated", new String[] {"No", "one"},
            "forbidden", new String[] {"User", "eve"},
            "internal", new String[] {"User", "bug"});
    for (String problem : users.keySet()) {
      String[] user = users.get(problem);
      for (var answer :
          List.of(
              site.get(ROOM, user),
              site.get("/chord/contexts/missing", user),
              site.get("/chord/sync/room", user),
              site.get("/chord/events/room", user),
              site.send("PUT", ROOM, "{}", TYPE, JSON, user[0], user[1]),
              site.send("PATCH", ROOM, "{}", TYPE, MERGE, user[0], user[1]),
              site.send("DELETE", ROOM, null, user),
              site.send("POST", "/chord/commands/count/room", null, user))) {
        assertProblem(answer, statuses.get(problem), problem);
      }
      SocketClient client = connect(user);
      for (String op : List.of("subscribe", "set", "update", "merge", "call", "join")) {
        assertThat(client.outcome("'op':'" + op + "','context':'room','name':'count','value':{}"))
            .isEqualTo(problem);
      }
    }
    assertThat(chord.get("room").orElseThrow().version()).isEqualTo(1);
  }

  @Test
  void eachRightStandsAlone() throws Exception {
    rights.put("reader", Access.read());
    rights.put("writer", Access.readWrite());
    SocketClient reader = connect("User", "reader");
    assertThat(reader.subscribe("room").get(0)).isEqualTo("full");
    assertThat(reader.outcome("'op':'set','context':'room','value':{}")).isEqualTo("forbidden");
    assertProblem(site.send("DELETE", ROOM, null, "User", "reader"), 403, "forbidden");
    SocketClient writer = connect("User", "writer");
    assertThat(writer.outcome("'op':'call','context':'room','name':'count'"))
        .isEqualTo("forbidden");
    assertThat(writer.outcome("'op':'join','context':'room','value':1")).isEqualTo("forbidden");
  }

  @Test
  void aJudgeSeesTheDeltaAndCanRefuseIt() throws Exception {
    Pointer open = Pointer.of("open");
    rights.put(
        "ann",
        Access.readWrite()
            .writesOnlyIf(delta -> delta.changes().stream().allMatch(c -> c.pointer().equals(open)))
            .writesOnlyIf(
                delta -> {
                  if (delta.changes().stream().anyMatch(c -> "rude".equals(c.value()))) {
                    throw new RefusedException("Be kind");
                  }
                  return true;
                }));
    SocketClient ann = connect("User", "ann");
    assertThat(ann.outcome("'op':'set','context':'room','value':{'open':2}"))
        .isEqualTo("forbidden");
    assertThat(ann.ask("'op':'update','context':'room','value':{'open':'rude'}").toString())
        .contains("refused", "Be kind");
    assertProblem(site.send("DELETE", ROOM, null, "User", "ann"), 403, "forbidden");
    assertThat(ann.outcome("'op':'update','context':'room','value':{'open':2}")).isEqualTo("ok");
    assertThat(chord.get("room").orElseThrow().version()).isEqualTo(2);
  }

  @Test
  void aRecheckChangesOrEndsSubscriptionsBeforeAnyLaterWriteIsSent() throws Exception {
    rights.put("ann", Access.read());
    rights.put("bob", Access.read());
    SocketClient ann = connect("User", "ann");
    SocketClient bob = connect("User", "bob");
    EventClient events = new EventClient(site, "/chord/events/room", "User", "ann");
    ann.subscribe("room");
    bob.subscribe("room");
    events.next();

    rights.put("ann", Access.read().view("open", data -> Map.of("open", data.get("open"))));
    policyMayAnswer = new CompletableFuture<>();
    site.endpoint.recheck("ann");
    chord.update("room", Map.of("secret", "new"));
    bob.until(stored("room"));
    policyMayAnswer.complete(null);
    assertThat(ann.next().get(3)).isEqualTo(Map.of("open", 1));
    assertThat(events.next().get("data")).contains("\"full\"").doesNotContain("secret");

    rights.put("ann", Access.none());
    site.endpoint.recheck("ann");
    assertThat(SocketClient.nameOf(ann.next())).isEqualTo("forbidden");
    assertThat(events.next()).containsEntry("event", "problem");
    assertThat(events.next()).isEqualTo(EventClient.END);
  }

  @Test
  void aViewThatThrowsEndsOnlyItsSubscriptions() throws Exception {
    rights.put("ann", Access.read().view("odd", data -> Map.of("n", (Integer) data.get("secret"))));
    rights.put("bob", Access.read());
    SocketClient ann = connect("User", "ann");
    SocketClient bob = connect("User", "bob");
    ann.subscribe("room");
    bob.subscribe("room");
    chord.update("room", Map.of("secret", "text"));
    assertThat(SocketClient.nameOf(ann.next())).isEqualTo("internal");
    assertThat(bob.next().get(0)).isEqualTo("patch");
    assertProblem(site.get(ROOM, "User", "ann"), 500, "internal");
    assertProblem(site.get("/chord/sync/room", "User", "ann"), 500, "internal");
  }

  @Test
  void aLogOutEndsThatSessionsStreams() throws Exception {
    rights.put("ann", Access.read());
    String cookie = site.login("ann", 600);
    SocketClient socket = connect("Cookie", cookie);
    SocketClient elsewhere = connect("Cookie", site.login("ann", 600));
    EventClient events = new EventClient(site, "/chord/events/room", "Cookie", cookie);
    socket.subscribe("room");
    elsewhere.subscribe("room");
    events.next();

    site.send("POST", "/logout", null, "Cookie", cookie);
    chord.update("room", Map.of("secret", "later"));
    assertThat(socket.awaitClose()).isIn(4401, 1008); // Tomcat can be first, with its own code.
    assertThat(socket.frames).noneMatch(frame -> frame.contains("later"));
    assertThat(events.next()).isEqualTo(EventClient.END);
    assertThat(elsewhere.next().get(0)).isEqualTo("patch");

    site.endpoint.disconnect("ann");
    assertThat(elsewhere.awaitClose()).isEqualTo(4401);
  }

  @Test
  void anExpiredSessionEndsItsSocket() throws Exception {
    rights.put("ann", Access.read());
    assertThat(connect("Cookie", site.login("ann", 2)).awaitClose()).isIn(4401, 1008);
  }

  @Test
  void oneRequestGivesASessionsSocketItsWholeTimeoutAgain() throws Exception {
    rights.put("ann", Access.read());
    String cookie = site.login("ann", 2);
    SocketClient socket = connect("Cookie", cookie);
    long opened = System.currentTimeMillis();
    await(() -> System.currentTimeMillis() > opened + 1200);
    long used = System.currentTimeMillis();
    assumeTrue(site.get(ROOM, "Cookie", cookie).statusCode() == 200 && !socket.closeCode.isDone());
    assertThat(socket.awaitClose()).isIn(4401, 1008);
    assertThat(System.currentTimeMillis())
        .as("not before the session")
        .isGreaterThanOrEqualTo(used + 2000);
  }

  @Test
  void aReadThatIsPastThePolicyShowsNoLaterWriteUnderTheOldAccess() throws Exception {
    Access narrow = Access.read().view("open", data -> Map.of("open", data.get("open")));
    for (String route : List.of(ROOM, "/chord/sync/room")) {
      assertProblem(readAcross(route, cookie -> change("ann", Access.none())), 403, "forbidden");
      assertThat(readAcross(route, cookie -> change("ann", narrow)).body())
          .contains("open")
          .doesNotContain("secret");
      assertThat(readAcross(route, cookie -> change("bob", narrow)).body()).contains("secret");
      assertProblem(
          readAcross(route, cookie -> site.endpoint.disconnect("ann")), 503, "unavailable");
      assertProblem(
          readAcross(route, cookie -> site.send("POST", "/logout", null, "Cookie", cookie)),
          503,
          "unavailable");
    }
  }

  private void change(String user, Access access) {
    rights.put(user, access);
    site.endpoint.recheck(user);
  }

  /** Has Ann read, with an event and then a write between the policy's decision and the reading. */
  private HttpResponse<String> readAcross(String route, ThrowingConsumer<String> event)
      throws Exception {
    rights.put("ann", Access.read());
    String cookie = site.login("ann", 600);
    policyAsked.drainPermits();
    policyMayAnswer = new CompletableFuture<>();
    var answer =
        Site.HTTP.sendAsync(site.request(route, "Cookie", cookie).build(), BodyHandlers.ofString());
    policyAsked.acquire();
    event.accept(cookie);
    chord.write("room", Edit.increment("/secret", 1));
    policyMayAnswer.complete(null);
    return answer.get();
  }

  @Test
  void aWriteThatEndsASubscriptionIsAnsweredAfterThatEnd() throws Exception {
    rights.put(
        "ann",
        Access.read()
            .view("odd", data -> Map.of("n", (Integer) data.get("secret")))
            .commands("spoil"));
    rights.put("bob", Access.read());
    SocketClient ann = connect("User", "ann");
    SocketClient bob = connect("User", "bob");
    ann.subscribe("room");
    bob.subscribe("room");
    ann.send("{'op':'call','id':2,'context':'room','name':'spoil'}");
    policyAsked.acquire(3);
    await(() -> commandMayAnswer.getNumberOfDependents() > 0);

    // The recheck holds Ann's frames back, so that the change and the answer are ready together.
    policyMayAnswer = new CompletableFuture<>();
    site.endpoint.recheck("ann");
    commandMayAnswer.complete(null);
    bob.next();
    policyMayAnswer.complete(null);
    assertThat(List.of(ann.next(), ann.next()))
        .map(SocketClient::nameOf)
        .containsExactly("internal", "ok");
  }

  @Test
  void aDisconnectReachesAStreamThatIsStillOpening() throws Exception {
    rights.put("ann", Access.read());
    policyMayAnswer = new CompletableFuture<>();
    var opening =
        Site.HTTP.sendAsync(
            site.request("/chord/events/room", "User", "ann").build(), BodyHandlers.ofLines());
    policyAsked.acquire();
    site.endpoint.disconnect("ann");
    policyMayAnswer.complete(null);
    assertThat(opening.get().headers().firstValue(TYPE).orElseThrow())
        .startsWith("text/event-stream");
    assertThat(opening.get().body().findFirst()).isEmpty();
    assertThat(connect("User", "ann").subscribe("room").get(0)).isEqualTo("full");
  }

  @Test
  void aSessionThatTookOverAnEndedOnesAttributesHasItsOwnEnd() throws Exception {
    rights.put("ann", Access.read());
    String old = site.login("ann", 600);
    SocketClient before = connect("Cookie", old);
    String renewed = Site.cookie(site.send("POST", "/renew", null, "Cookie", old));
    SocketClient after = connect("Cookie", renewed);
    assertThat(after.subscribe("room").get(0)).isEqualTo("full");
    assertThat(before.awaitClose()).isIn(4401, 1008);
    site.send("POST", "/logout", null, "Cookie", renewed);
    assertThat(after.awaitClose()).isIn(4401, 1008);
  }

  @Test
  void theGreetingTellsWhoseKeysASocketUses() throws Exception {
    String ann = connect("User", "ann").frames.peek();
    assertThat(ann)
        .isEqualTo(connect("User", "ann").frames.peek())
        .isNotIn(connect("User", "bob").frames.peek(), connect().frames.peek())
        .doesNotContain("ann");
  }
}
