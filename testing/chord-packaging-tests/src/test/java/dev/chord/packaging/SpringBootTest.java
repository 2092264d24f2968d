package dev.chord.packaging;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.Chromium;
import dev.chord.testbed.Ports;
import dev.chord.testbed.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Runs the manual's application and the fat jars of examples/spring-boot, in Chromium. */
class SpringBootTest {
  private static final Path ROOT = Path.of("../..");

  private static ChildJvm start(ChildJvm.Builder java, int port, String store) {
    return java.flags(ConsumersTest.QUICK_START)
        .args("--server.address=127.0.0.1", "--server.port=" + port, "--chord.store=" + store)
        .start();
  }

  private static ChildJvm cards(String build, int port, String store) {
    Path jar = Path.of("target", build, "spring-boot/target/cards.jar").toAbsolutePath();
    return start(
        ChildJvm.of("org.springframework.boot.loader.launch.JarLauncher").classPath(jar),
        port,
        store);
  }

  @Test
  void theManualShowsCodeThatIsTested() throws IOException {
    String tested = "";
    for (String file :
        List.of(
            "testing/chord-packaging-tests/src/it/consumers/spring/src/main/java/tour/Board.java",
            "testing/chord-packaging-tests/src/it/consumers/spring/src/main/java/tour/SpringTour.java",
            "testing/chord-packaging-tests/src/it/consumers/spring/src/main/resources/static/index.html",
            "chord-spring-boot-starter/src/test/java/dev/chord/spring/Rooms.java",
            "chord-spring-boot-starter/src/test/java/dev/chord/spring/RoomEvents.java")) {
      tested += Files.readString(ROOT.resolve(file)).replaceAll("\\s", "");
    }
    String manual = Files.readString(ROOT.resolve("docs/spring-boot.md"));
    List<String> shown =
        Pattern.compile("(?s)```(?:java|html)\n(.*?)```")
            .matcher(manual)
            .results()
            .map(block -> block.group(1).replaceAll("\\s", ""))
            .toList();
    assertThat(tested).contains(shown);
  }

  @Test
  void theManualsPageIsLive() throws IOException {
    int port = Ports.free();
    try (Chromium chromium = Chromium.start();
        ChildJvm app = start(ConsumersTest.onClassPath("spring", "tour.Board"), port, "")) {
      app.awaitLine("Exported tour");
      Page first = chromium.open("http://127.0.0.1:" + port);
      Page second = chromium.open("http://127.0.0.1:" + port);
      assertThat(second.locator("output")).hasText("0");
      first.click("button");
      assertThat(second.locator("output")).hasText("1");
    }
  }

  @Test
  void theGameIsPlayedOnBoot4() {
    playOnMemory("boot4", "v4.");
  }

  @Test
  @EnabledIfSystemProperty(named = "chord.long", matches = "true")
  void theGameIsPlayedOnBoot3() {
    playOnMemory("boot3", "v3.5.");
  }

  private static void playOnMemory(String build, String bootVersion) {
    int port = Ports.free();
    try (ChildJvm app = cards(build, port, "memory:")) {
      app.awaitLine("(" + bootVersion);
      app.awaitLine("Started Cards");
      play(port, port);
    }
  }

  @Test
  @EnabledIfSystemProperty(named = "chord.long", matches = "true")
  void theGameIsPlayedOnRedisAcrossAServerOfEachBoot() {
    int first = Ports.free();
    int second = Ports.free();
    try (RedisServer redis = RedisServer.start();
        ChildJvm boot3 = cards("boot3", first, redis.uri());
        ChildJvm boot4 = cards("boot4", second, redis.uri())) {
      boot3.awaitLine("Started Cards");
      boot4.awaitLine("Started Cards");
      play(first, second);
    }
  }

  private static void play(int northsPort, int southsPort) {
    try (Chromium chromium = Chromium.start()) {
      Player north = new Player(chromium, northsPort, "north");
      assertThat(north.page.locator("#other")).hasText("south (away)");
      Player south = new Player(chromium, southsPort, "south");
      assertThat(north.page.locator("#other")).hasText("south (here)");

      north.page.click("#deal");
      assertThat(north.page.locator("#other-hand .card")).hasCount(5);
      north.page.locator("#hand .card").first().click();
      assertThat(north.page.locator("#problem")).hasText("It is not your turn");

      for (int played = 0; played < 10; played++) {
        north.awaitCardsInHands(10 - played);
        south.awaitCardsInHands(10 - played);
        north.assertKnowsOnlyOwnHand(south);
        south.assertKnowsOnlyOwnHand(north);
        (north.status().equals("Your turn") ? north : south)
            .page
            .locator("#hand .card")
            .first()
            .click();
      }
      north.awaitCardsInHands(0);
      south.awaitCardsInHands(0);
      assertThat(List.of(north.status(), south.status()))
          .containsExactlyInAnyOrder("You won", "You lost");

      south.page.close();
      assertThat(north.page.locator("#other")).containsText("south (away)");
    }
  }

  private static final class Player {
    final Page page;
    private final StringBuilder frames = new StringBuilder();

    Player(Chromium chromium, int port, String name) {
      page = chromium.open("http://127.0.0.1:" + port);
      page.onWebSocket(socket -> socket.onFrameReceived(frame -> frames.append(frame.text())));
      page.fill("#username", name);
      page.fill("#password", "cards");
      page.click("button[type=submit]");
    }

    String status() {
      return page.textContent("#status");
    }

    List<String> hand() {
      return page.locator("#hand .card").allTextContents();
    }

    void awaitCardsInHands(int count) {
      assertThat(page.locator("#hand .card, #other-hand .card")).hasCount(count);
    }

    /** Looks at all that the socket has brought, and at what this player can get over HTTP. */
    void assertKnowsOnlyOwnHand(Player other) {
      Object fetched =
          page.evaluate(
              """
          Promise.all(["contexts", "sync"].map(async (route) =>
            (await fetch(`/chord/${route}/table`)).text())).then(String)
          """);
      for (String received : List.of(frames.toString(), (String) fetched)) {
        hand().forEach(card -> assertThat(received).contains(card));
        other.hand().forEach(card -> assertThat(received).doesNotContain(card));
      }
    }
  }
}
