package dev.chord.browser;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.testbed.Chromium;
import java.util.Map;

/** A page whose scripts have {@code connection}, and {@code room}, which it follows. */
final class Tab {
  static final String ROOM = "room:1";
  final Page page;

  Tab(Chromium chromium, int port) {
    page = blank(chromium, port);
    page.evaluate(
        """
        async (id) => {
          window.counts = { patches: 0, restarts: 0 };
          class Counting extends WebSocket {
            constructor(...args) {
              super(...args);
              this.onmessage = ({ data }) =>
                counts.patches += JSON.parse(data).filter(([kind]) => kind === "patch").length;
            }
            send(text) {
              if (JSON.parse(text).op === "unsubscribe") counts.restarts++;
              super.send(text);
            }
          }
          const { connect } = await import("/chord/client.js");
          window.connection = connect("/chord", { WebSocket: Counting });
          window.room = connection.context(id);
          await new Promise((answered) => room.subscribe(answered));
        }
        """,
        ROOM);
  }

  /** Opens a page of the endpoint's origin that runs no script. */
  static Page blank(Chromium chromium, int port) {
    return chromium.open(DemoServer.url(port) + "chord/client.js");
  }

  Map<String, Object> data() {
    return Json.parseObject((String) page.evaluate("JSON.stringify(room.data)"));
  }

  void assertReaches(Context head) {
    page.waitForFunction("revision => room.revision === revision", head.revision().toString());
    assertThat(data()).isEqualTo(head.data());
  }

  /** A client that cannot apply a patch asks for the whole context, and would converge anyway. */
  void assertEveryPatchApplied() {
    assertThat((int) page.evaluate("counts.patches")).isPositive();
    assertThat((int) page.evaluate("counts.restarts")).isZero();
  }
}
