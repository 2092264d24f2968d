package dev.chord.browser;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.Page;
import dev.chord.testbed.Chromium;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(300)
class DemoPageTest {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  @Test
  void twoGuestsChatAndOneGoesOfflineAndCatchesUp() {
    try (Chromium chromium = Chromium.start();
        DemoServer server = new DemoServer("memory:")) {
      server.awaitStart();
      Page first = chromium.open(DemoServer.url(server.port));
      Page second = chromium.open(DemoServer.url(server.port));
      first.fill("#name", MARKUP);
      first.fill("#text", "Hel");
      assertThat(second.locator("#typing")).hasText(MARKUP + " is typing…");
      assertThat(second.locator("#people li")).hasCount(2);
      say(first, MARKUP);
      assertThat(second.locator("#messages p")).hasText(MARKUP);
      assertThat(second.locator("img")).hasCount(0);

      second.check("#offline");
      assertThat(second.locator("#status")).hasText("Offline");
      assertThat(first.locator("#people li")).hasCount(1);
      say(second, "Written offline");
      say(first, "Missed");
      assertThat(first.locator("#messages li")).hasCount(2);
      assertThat(second.locator("#messages li")).hasCount(1);
      assertThat(second.locator("#waiting p")).hasText("Written offline");

      second.uncheck("#offline");
      for (Page page : new Page[] {first, second}) {
        assertThat(page.locator("#messages p"))
            .hasText(new String[] {MARKUP, "Missed", "Written offline"});
        assertThat(page.locator("#people li")).hasCount(2);
        assertThat(page.locator("#waiting li")).hasCount(0);
        assertThat(page.locator("#received")).hasText(Pattern.compile("^[1-9][\\d,]+ B$"));
        assertThat(page.locator("#revision")).hasText(Pattern.compile("^\\d+-\\w+$"));
      }

      first.evaluate(
          """
          async () => {
            const room = (await import("/chord/client.js")).connect("/chord").context("demo:room");
            await room.set({ messages: [null, 7, { name: {}, text: [] }], online: { x: null } });
            for (let n = 1; n <= 200; n++) room.call("say", { name: "", text: `${n}` });
          }
          """);
      assertThat(second.locator("#messages p").last()).hasText("200");
      assertThat(second.locator("#messages li")).hasCount(200);
    }
  }

  private static void say(Page page, String text) {
    page.fill("#text", text);
    page.press("#text", "Enter");
  }
}
