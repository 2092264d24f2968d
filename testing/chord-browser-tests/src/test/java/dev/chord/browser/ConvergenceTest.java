package dev.chord.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.testbed.Chromium;
import dev.chord.web.Access;
import dev.chord.web.ChordEndpoint;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@Timeout(300)
class ConvergenceTest {
  private static final List<String> KEYS =
      List.of("__proto__", "constructor", "prototype", "/", "~", "~1", "", "-", "0", "\"😀\u2028");
  private static final int LAG = 30;

  @Test
  @EnabledIfSystemProperty(named = "chord.corpus", matches = ".+")
  void pagesFollowARealHistory() throws IOException {
    Path file = Path.of(System.getProperty("chord.corpus"), "histories", "globals.jsonl.gz");
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      List<String> states = new String(in.readAllBytes(), UTF_8).lines().toList();
      assertThat(states).hasSize(192);
      assertPagesFollow(states);
    }
  }

  @Test
  void pagesFollowKeysThatJavaScriptOrPointersTreatSpecially() {
    Random random = new Random(1);
    Map<String, Object> state = new HashMap<>();
    // Large enough that a patch is always smaller than the whole.
    state.put("ballast", "x".repeat(20_000));
    List<String> states = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      change(state, random, 3);
      change(state, random, 3);
      states.add(Json.write(state));
    }
    assertPagesFollow(states);
  }

  @SuppressWarnings("unchecked")
  private static void change(Map<String, Object> object, Random random, int depth) {
    String key = KEYS.get(random.nextInt(KEYS.size()));
    int choice = random.nextInt(depth == 0 ? 3 : 10);
    if (choice == 0) {
      object.remove(key);
    } else if (choice == 1) {
      object.put(key, random.nextBoolean() ? null : key);
    } else if (choice == 2) {
      object.put(key, random.ints(random.nextInt(6), 0, 3).mapToObj(n -> Map.of(key, n)).toList());
    } else {
      if (!(object.get(key) instanceof Map)) {
        object.put(key, new HashMap<>());
      }
      change((Map<String, Object>) object.get(key), random, depth - 1);
    }
  }

  /** One page writes each state and must show it at once; the other is away, and catches up. */
  private static void assertPagesFollow(List<String> states) {
    try (Chromium chromium = Chromium.start();
        Chord chord = Chord.open("memory:");
        ChordEndpoint endpoint =
            ChordEndpoint.builder(chord, (user, id) -> Access.readWrite()).build();
        Site site = new Site(context -> endpoint.mount(context, "/chord"))) {
      Tab writer = new Tab(chromium, site.port);
      Tab lagging = new Tab(chromium, site.port);
      for (int i = 0; i < states.size(); i++) {
        String write = "text => room.set(JSON.parse(text)).then(() => JSON.stringify(room.data))";
        String shown = (String) writer.page.evaluate(write, states.get(i));
        Context head = chord.get(Tab.ROOM).orElseThrow();
        assertThat(Json.parseObject(shown))
            .isEqualTo(Json.parseObject(states.get(i)))
            .isEqualTo(head.data());
        if (i % LAG == 0 || i == states.size() - 1) {
          lagging.page.evaluate("connection.resume()");
          lagging.assertReaches(head);
          lagging.page.evaluate("connection.pause()");
        }
      }
      for (Tab tab : List.of(writer, lagging)) {
        tab.assertEveryPatchApplied();
        assertThat(tab.page.evaluate("Object.keys(Object.prototype).length")).isEqualTo(0);
      }
    }
  }
}
