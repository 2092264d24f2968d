package dev.chord.browser;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.chord.Chord;
import dev.chord.testbed.Chromium;
import jakarta.servlet.ServletContext;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs a page's JavaScript in the browser, against the endpoint that its Java mounts. */
@Timeout(300)
class ManualTest {
  private static final String END = "The script has ended";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/client.md"})
  @SuppressWarnings("unchecked")
  void theScriptsRunAndPrintWhatTheySay(String file) throws Exception {
    String text = Files.readString(Path.of("../..", file));
    String script = String.join("", groups("(?s)```js\n(.*?)```", text));
    List<String> said = new ArrayList<>(groups("console\\.log\\(.*; // (.*)", script));
    assertThat(said).isNotEmpty();
    said.add(END);
    try (Chromium chromium = Chromium.start();
        Chord chord = Chord.open("memory:");
        URLClassLoader loader = compile(groups("```java\n([^`]*\\.mount[^`]*)```", text).get(0))) {
      var application =
          (BiConsumer<Chord, ServletContext>)
              loader.loadClass("Application").getConstructor().newInstance();
      try (Site site = new Site(context -> application.accept(chord, context))) {
        Page page = Tab.blank(chromium, site.port);
        List<String> printed = new ArrayList<>();
        page.onConsoleMessage(
            message -> {
              if (message.type().equals("log")) {
                printed.add(message.text());
              }
            });
        page.onPageError(error -> printed.add(END));
        page.addScriptTag(
            new Page.AddScriptTagOptions()
                .setType("module")
                .setContent(script + "console.log('" + END + "');"));
        page.waitForCondition(() -> printed.contains(END));
        assertThat(printed).isEqualTo(said);
      }
    }
  }

  private static List<String> groups(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(found -> found.group(1)).toList();
  }

  private URLClassLoader compile(String body) throws Exception {
    Path source = folder.resolve("Application.java");
    Files.writeString(
        source,
        """
        import dev.chord.*; import dev.chord.web.*; import jakarta.servlet.*;
        public class Application implements java.util.function.BiConsumer<Chord, ServletContext> {
          public void accept(Chord chord, ServletContext servletContext) { %s }
        }
        """
            .formatted(body));
    assertThat(
            ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", "" + source))
        .isZero();
    return new URLClassLoader(new URL[] {folder.toUri().toURL()});
  }
}
