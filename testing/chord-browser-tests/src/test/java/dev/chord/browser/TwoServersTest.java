package dev.chord.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.testbed.Chromium;
import dev.chord.testbed.RedisServer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(300)
class TwoServersTest {
  private static final int CUTS = Boolean.getBoolean("chord.long") ? 5 : 1;

  /** Each write appends its number to the page's list, and must be visible when it resolves. */
  private static final String WRITER =
      """
      async (name) => {
        await room.merge({ [name]: [] });
        await room.join("here", { path: `/online/${name}` });
        window.writes = [];
        window.resolved = 0;
        window.write = () => {
          const n = writes.length;
          writes.push(room.patch([{ op: "add", path: `/${name}/-`, value: n }]).then(() => {
            if (!room.data[name].includes(n)) throw new Error(`${n} resolved before it was visible`);
            resolved++;
          }));
        };
      }
      """;

  @Test
  void twoPagesConvergeThroughCutsAndAKilledServerWithEachWriteAppliedOnce() throws Exception {
    try (Chromium chromium = Chromium.start();
        RedisServer redis = RedisServer.start();
        DemoServer first = new DemoServer(redis.uri());
        DemoServer second = new DemoServer(redis.uri());
        FaultProxy network = FaultProxy.to(first.port);
        Chord chord = Chord.open(redis.uri())) {
      first.awaitStart();
      second.awaitStart();
      Tab a = new Tab(chromium, network.port());
      Tab b = new Tab(chromium, second.port);
      b.page.evaluate(WRITER, "b");
      a.page.evaluate(WRITER, "a");

      loseAnAnswer(network, a, b);
      network.resume();
      a.page.waitForFunction("resolved === 1");
      b.page.waitForFunction("room.data.online.a === 'here'");

      // The server that gets this write again has only Redis to tell that it is a repeat.
      loseAnAnswer(network, a, b);
      first.killAndRestart();
      network.resume();
      a.page.waitForFunction("resolved === 2");

      List.of(a, b).forEach(tab -> tab.page.evaluate("window.timer = setInterval(write, 20)"));
      for (int i = 0; i < CUTS; i++) {
        awaitMoreAnswers(a);
        network.cut();
      }
      awaitMoreAnswers(b);
      second.killAndRestart();
      awaitMoreAnswers(b);
      for (Tab tab : List.of(a, b)) {
        tab.page.evaluate("async () => { clearInterval(timer); await Promise.all(writes); }");
      }

      // Presence makes versions too, so the last one is made when both pages are back.
      a.page.waitForFunction("room.data.online.a === 'here' && room.data.online.b === 'here'");
      a.page.evaluate("room.update({ done: true })");
      Context head = chord.get(Tab.ROOM).orElseThrow();
      Map.of("a", a, "b", b)
          .forEach(
              (name, tab) -> {
                tab.page.waitForFunction("room.data.done");
                assertThat(tab.data()).isEqualTo(head.data());
                tab.assertEveryPatchApplied();
                int writes = (int) tab.page.evaluate("writes.length");
                assertThat(head.data().get(name))
                    .isEqualTo(IntStream.range(0, writes).boxed().toList());
              });
    }
  }

  /** Has a write applied, as the other page sees, while its own page is cut off unanswered. */
  private static void loseAnAnswer(FaultProxy network, Tab writer, Tab other) throws Exception {
    CompletableFuture<Void> dropped = network.dropNextReplyThenRefuse();
    int writes = (int) writer.page.evaluate("write(), writes.length");
    dropped.get();
    other.page.waitForFunction("count => room.data.a?.length === count", writes);
    assertThat((int) writer.page.evaluate("resolved")).isEqualTo(writes - 1);
  }

  private static void awaitMoreAnswers(Tab tab) {
    tab.page.waitForFunction("sent => resolved > sent + 10", tab.page.evaluate("writes.length"));
  }
}
