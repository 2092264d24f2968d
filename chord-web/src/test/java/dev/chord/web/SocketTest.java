package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Edit;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SocketTest extends EndpointTest {
  @Test
  void followsAContextThroughItsLife() throws Exception {
    serve(open());
    SocketClient client = connect();
    assertThat(client.subscribe("room")).isEqualTo(List.of("missing", 1));
    Revision first = chord.set("room", Map.of("n", 1)).context().revision();
    assertThat(client.next()).isEqualTo(List.of("full", 1, first.toString(), Map.of("n", 1)));
    Revision second = chord.set("room", Map.of("n", 2)).context().revision();
    var patch = List.of(json("{'op':'replace','path':'/n','value':2}"));
    assertThat(client.next()).isEqualTo(List.of("patch", 1, second.toString(), patch));
    chord.delete("room");
    assertThat(client.next()).isEqualTo(List.of("missing", 1));

    client.send("{'op':'unsubscribe','id':1}");
    assertThat(client.outcome("'op':'set','context':'room','value':{}")).isEqualTo("ok");
    assertThat(client.replica.revision()).isEmpty();
  }

  @Test
  void resumesWithWhatIsSmallest() throws Exception {
    serve(open());
    var held = chord.set("room", Map.of("list", List.of(0), "text", "x".repeat(500))).context();
    List<Object> answers = new ArrayList<>();
    List<Runnable> changes =
        List.of(
            () -> {},
            () -> chord.write("room", Edit.append("/list", 1)),
            () -> IntStream.range(0, 50).forEach(i -> chord.write("room", Edit.put("/k" + i, i))),
            () -> chord.take("room").ifPresent(old -> chord.set("room", held.data())));
    for (Runnable change : changes) {
      change.run();
      SocketClient client = connect();
      client.replica = new Replica(held.revision(), held.data());
      answers.add(client.subscribe("room").get(0));
      assertThat(client.replica.data()).isEqualTo(stored("room"));
    }
    assertThat(answers).containsExactly("patch", "patch", "full", "full");
  }

  @Test
  void makesEachKindOfWrite() throws Exception {
    serve(open());
    SocketClient client = connect();
    client.subscribe("room");
    assertThat(client.outcome("'op':'update','context':'room','value':{}")).isEqualTo("not-found");
    client.ask("'op':'set','context':'room','value':{'a':1,'b':2},'ifAbsent':true");
    client.ask("'op':'update','context':'room','value':{'a':null}");
    client.ask("'op':'merge','context':'room','value':{'b':null}");
    List<?> last =
        client.ask("'op':'patch','context':'room','value':[{'op':'add','path':'/~1','value':3}]");
    assertThat(client.replica.data()).isEqualTo(json("{'a':null,'/':3}"));
    assertThat(last.get(2)).isEqualTo(client.replica.revision().orElseThrow().toString());

    chord.update("room", Map.of("a", 5));
    assertThat(
            client.outcome(
                "'op':'set','context':'room','value':{},'ifRevision':'" + last.get(2) + "'"))
        .isEqualTo("precondition-failed");
    assertThat(client.replica.data()).containsEntry("a", 5);
  }

  @Test
  void showsAWriteBeforeItsAnswerWhileOthersWrite() throws Exception {
    serve(open().maxWritesPerSecond(100_000));
    chord.set("room", Map.of());
    AtomicBoolean done = new AtomicBoolean();
    var rival =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                chord.write("room", Edit.increment("/theirs", 1));
                LockSupport.parkNanos(50_000);
              }
            },
            // The HTTP client needs the common pool, which can have a single thread.
            task -> new Thread(task).start());
    try {
      SocketClient client = connect();
      client.send("{'op':'subscribe','id':1,'context':'room'}");
      for (int i = 0; i < 200; i++) {
        client.ask("'op':'update','context':'room','value':{'mine':" + i + "}");
        assertThat(client.replica.data()).containsEntry("mine", i);
      }
    } finally {
      done.set(true);
      rival.join();
    }
  }

  @Test
  void convergesThroughDeletesAndRecreations() throws Exception {
    serve(open().maxWritesPerSecond(100_000));
    SocketClient client = connect();
    client.subscribe("room");
    for (int i = 0; i < 100; i++) {
      client.ask("'op':'set','context':'room','value':{'n':" + i + "}");
      assertThat(client.replica.data()).isEqualTo(Map.of("n", i));
      IntStream.range(0, i % 3).forEach(n -> chord.update("room", Map.of("other", n)));
      chord.delete("room");
    }
    client.until(Map.of());
    assertThat(client.replica.revision()).isEmpty();
  }

  @Test
  void keepsTheOrderOfWrites() throws Exception {
    serve(open());
    chord.set("room", Map.of("list", List.of()));
    SocketClient client = connect();
    for (int i = 0; i < 60; i++) {
      String append = "[{'op':'add','path':'/list/-','value':" + i + "}]";
      client.send("{'op':'patch','id':" + i + ",'context':'room','value':" + append + "}");
    }
    for (int i = 0; i < 60; i++) {
      assertThat(client.next().get(0)).isEqualTo("ok");
    }
    assertThat(stored("room")).containsEntry("list", IntStream.range(0, 60).boxed().toList());
  }

  @Test
  void answersABadRequestAndGoesOn() throws Exception {
    serve(open());
    SocketClient client = connect();
    for (String fields :
        List.of(
            "'op':'dance'",
            "'context':'room'",
            "'op':'subscribe'",
            "'op':'subscribe','context':7",
            "'op':'subscribe','context':'room','from':'7'",
            "'op':'set','context':'room'",
            "'op':'patch','context':'room','value':{}",
            "'op':'set','context':'room','value':{},'key':''",
            "'op':'set','context':'room','value':{},'key':'k','age':-1",
            "'op':'join','context':'room','path':'online','value':1")) {
      assertThat(client.outcome(fields)).as(fields).isEqualTo("bad-request");
    }
    assertThat(client.outcome("'op':'subscribe','context':''")).isEqualTo("invalid");
    assertThat(client.outcome("'op':'set','context':'room','value':{},'new':1")).isEqualTo("ok");
  }

  @Test
  void closesOnAFrameThatCannotBeAnswered() throws Exception {
    serve(open());
    for (String frame : List.of("", "{", "[]", "{'op':'subscribe'}", "{'id':1.5}")) {
      SocketClient client = connect();
      client.send(frame);
      assertThat(client.awaitClose()).as(frame).isEqualTo(1008);
    }
    SocketClient client = connect();
    client.socket.sendBinary(ByteBuffer.allocate(1), true).join();
    assertThat(client.awaitClose()).isEqualTo(1003);
  }

  @Test
  void spreadsManyLargeAnswersOverFramesAndAnswersAWriteAfterThem() throws Exception {
    serve(open());
    chord.set("room", Map.of());
    SocketClient client = connect();
    for (int id = 0; id < 20; id++) {
      client.send("{'op':'subscribe','id':" + id + ",'context':'room'}");
      client.next();
    }
    client.send(
        "{'op':'set','id':20,'context':'room','value':{'a':'" + "x".repeat(100_000) + "'}}");
    for (int id = 0; id < 20; id++) {
      assertThat(client.next().get(0)).isEqualTo("full");
    }
    assertThat(client.next().get(0)).isEqualTo("ok");
    assertThat(client.frames.stream().map(String::length)).allMatch(length -> length < 400_000);
  }

  @Test
  void takesALongRequestInAnyScript() throws Exception {
    serve(open());
    String text = "a😀é".repeat(100_000);
    SocketClient client = connect();
    client.subscribe("room");
    client.ask("'op':'set','context':'room','value':{'text':'" + text + "'}");
    assertThat(text.equals(client.replica.data().get("text"))).isTrue();
  }
}
