package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Edit;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Ann may write, under a view. Every hidden value, and the key of one, has SECRET in it. */
class HiddenDataTest extends EndpointTest {
  private static final String GAME = "/chord/contexts/game";
  private static final String[] ANN = {"User", "ann"};
  private static final Map<String, Object> DATA =
      json(
          """
          {'topic':'cards', 'open':false, 'deck':['SECRET1'], 'SECRET2':1, 'pin':'SECRET3',
           'hands':{'ann':['two'], 'bob':['SECRET4']},
           'chat':[{'to':'bob','text':'SECRET5'}, {'text':'hi'}]}
          """);

  private static Map<String, Object> annsView(Map<String, Object> data) {
    if (Boolean.TRUE.equals(data.get("open"))) {
      return data;
    }
    Map<String, Object> view = new HashMap<>(data);
    view.keySet().removeIf(key -> key.equals("deck") || key.startsWith("SECRET"));
    view.replace("pin", "****");
    if (data.get("hands") instanceof Map<?, ?> hands) {
      view.put("hands", hands.containsKey("ann") ? Map.of("ann", hands.get("ann")) : Map.of());
    }
    if (data.get("chat") instanceof List<?> chat) {
      view.put(
          "chat", chat.stream().filter(line -> !((Map<?, ?>) line).containsKey("to")).toList());
    }
    return view;
  }

  @BeforeEach
  void serve() throws Exception {
    chord.set("game", DATA);
    Access ann = Access.readWrite().view("ann", HiddenDataTest::annsView).commands("bad", "fails");
    serve(
        ChordEndpoint.builder(chord, (user, id) -> user == null ? Access.read() : ann)
            .command("bad", call -> Edit.append("/SECRET2", 1))
            .command(
                "fails",
                call -> {
                  throw new IllegalStateException(call.data().toString());
                }));
  }

  private static String patch(String operation) {
    return "'op':'patch','value':[{" + operation + "}]";
  }

  @Test
  void noReadShowsIt() throws Exception {
    SocketClient ann = connect(ANN);
    ann.subscribe("game");
    EventClient events = new EventClient(site, "/chord/events/game", ANN);
    List<String> seen = new ArrayList<>(List.of(events.next().get("data")));
    String first = ann.replica.revision().orElseThrow().toString();
    chord.write("game", Edit.append("/deck", "SECRET6"));
    chord.update("game", Map.of("topic", "dice", "SECRET7", 1));

    assertThat((List<?>) ann.next().get(3)).hasSize(1);
    assertThat(ann.replica.data()).isEqualTo(annsView(stored("game")));
    seen.add(events.next().get("data"));
    seen.add(site.get(GAME, ANN).body());
    seen.add(site.get("/chord/sync/game", ANN).body());
    String resumed = site.get("/chord/sync/game?from=" + first, ANN).body();
    assertThat(resumed).contains("\"changed\"");
    seen.add(resumed);
    seen.addAll(ann.frames);
    assertThat(seen.toString()).doesNotContain("SECRET");
  }

  @Test
  void aRevisionResumesOnlyUnderItsOwnView() throws Exception {
    SocketClient all = connect();
    SocketClient ann = connect(ANN);
    all.subscribe("game");
    ann.subscribe("game");
    chord.update("game", Map.of("topic", "dice"));
    List<Object> kinds = new ArrayList<>();
    for (SocketClient earlier : List.of(all, ann)) {
      SocketClient again = connect(ANN);
      again.replica = new Replica(earlier.replica.revision().orElseThrow(), earlier.replica.data());
      kinds.add(again.subscribe("game").get(0));
      assertThat(again.replica.data()).isEqualTo(annsView(stored("game")));
    }
    assertThat(kinds).containsExactly("full", "patch");
  }

  @Test
  void noWriteChangesItAndNoAnswerDependsOnIt() throws Exception {
    Map<String, String> attempts = new HashMap<>();
    attempts.put(patch("'op':'copy','from':'/deck','path':'/topic'"), "invalid");
    attempts.put(patch("'op':'copy','from':'/hands/bob/0','path':'/hands/ann/-'"), "invalid");
    attempts.put(patch("'op':'move','from':'/hands/bob','path':'/mine'"), "invalid");
    attempts.put(patch("'op':'move','from':'/hands','path':'/mine'"), "forbidden");
    attempts.put(patch("'op':'move','from':'/pin','path':'/mine'"), "forbidden");
    attempts.put(patch("'op':'move','from':'/topic','path':'/deck'"), "forbidden");
    attempts.put(patch("'op':'test','path':'/deck/0','value':'SECRET1'"), "conflict");
    attempts.put(patch("'op':'test','path':'/pin','value':'SECRET3'"), "conflict");
    attempts.put(patch("'op':'test','path':'/chat/0/to','value':'bob'"), "conflict");
    attempts.put(patch("'op':'add','path':'/deck/0','value':'ace'"), "invalid");
    attempts.put(patch("'op':'add','path':'/hands/bob','value':[]"), "forbidden");
    attempts.put(patch("'op':'add','path':'/chat/-','value':{'to':'bob'}"), "forbidden");
    attempts.put(patch("'op':'remove','path':'/deck'"), "invalid");
    attempts.put(patch("'op':'remove','path':'/chat/0'"), "forbidden");
    attempts.put(patch("'op':'replace','path':'/chat/0/text','value':'x'"), "forbidden");
    attempts.put(patch("'op':'replace','path':'/hands','value':7"), "forbidden");
    attempts.put("'op':'update','value':{'pin':'SECRET3'}", "forbidden");
    attempts.put("'op':'update','value':{'deck':['SECRET1']}", "forbidden");
    attempts.put("'op':'update','value':{'open':true}", "forbidden");
    attempts.put("'op':'merge','value':{'deck':null,'hands':{'bob':null}}", "ok");
    attempts.put("'op':'merge','value':{'hands':null}", "forbidden");
    attempts.put("'op':'set','value':{}", "forbidden");
    attempts.put("'op':'call','name':'bad'", "invalid");
    attempts.put("'op':'call','name':'fails'", "internal");

    // The same to Ann, with other secrets and with one fewer.
    Map<String, Object> twin =
        new HashMap<>(Json.parseObject(Json.write(DATA).replaceAll("SECRET([1345])", "other$1")));
    twin.remove("deck");
    chord.set("twin", twin);
    SocketClient ann = connect(ANN);
    for (var attempt : attempts.entrySet()) {
      List<?> answer = ann.ask("'context':'game'," + attempt.getKey());
      assertThat(SocketClient.nameOf(answer)).as(attempt.getKey()).isEqualTo(attempt.getValue());
      List<?> other = ann.ask("'context':'twin'," + attempt.getKey());
      if (!attempt.getValue().equals("ok")) {
        assertThat(other.get(2)).as(attempt.getKey()).isEqualTo(answer.get(2));
      }
    }
    assertProblem(site.send("DELETE", GAME, null, ANN), 403, "forbidden");
    assertProblem(site.send("PUT", GAME, "{}", TYPE, JSON, "User", "ann"), 403, "forbidden");
    assertThat(ann.frames.toString()).doesNotContain("SECRET");
    assertThat(chord.get("game").orElseThrow().version()).isEqualTo(1);
  }

  @Test
  void aWriteWithinTheViewLeavesItAsItWas() throws Exception {
    var read = site.get(GAME, ANN);
    String changed = read.body().replace("cards", "dice");
    var put = site.send("PUT", GAME, changed, TYPE, JSON, "User", "ann", "If-Match", etag(read));
    assertThat(etag(put)).isEqualTo(etag(site.get(GAME, ANN))).isNotEqualTo(etag(site.get(GAME)));

    SocketClient ann = connect(ANN);
    ann.subscribe("game");
    for (String operation :
        List.of(
            "'op':'add','path':'/chat/-','value':{'text':'bye'}",
            "'op':'copy','from':'/hands','path':'/copied'",
            "'op':'move','from':'/hands/ann/0','path':'/table'")) {
      assertThat(ann.outcome("'context':'game'," + patch(operation))).isEqualTo("ok");
    }
    assertThat(stored("game"))
        .isEqualTo(
            json(
                """
                {'topic':'dice', 'open':false, 'deck':['SECRET1'], 'SECRET2':1, 'pin':'SECRET3',
                 'hands':{'ann':[], 'bob':['SECRET4']}, 'table':'two', 'copied':{'ann':['two']},
                 'chat':[{'to':'bob','text':'SECRET5'}, {'text':'hi'}, {'text':'bye'}]}
                """));
    assertThat(ann.replica.data()).isEqualTo(annsView(stored("game")));
  }

  @Test
  void aConditionThatAHiddenChangeBrokeCanBeTriedAgain() throws Exception {
    SocketClient ann = connect(ANN);
    ann.subscribe("game");
    chord.write("game", Edit.append("/deck", "SECRET6"));
    for (String outcome : List.of("precondition-failed", "ok")) {
      String condition = "'ifRevision':'" + ann.replica.revision().orElseThrow() + "'";
      assertThat(ann.outcome("'op':'update','context':'game','value':{'n':1}," + condition))
          .isEqualTo(outcome);
    }
  }
}
