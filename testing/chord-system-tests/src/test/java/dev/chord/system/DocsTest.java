package dev.chord.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.chord.Chord;
import dev.chord.api.ManualClock;
import dev.chord.api.Replica;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compiles and runs the Java in the manual. */
@Timeout(180)
class DocsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final String IMPORTS =
      Stream.of(
              "com.fasterxml.jackson.annotation",
              "com.fasterxml.jackson.databind",
              "com.fasterxml.jackson.databind.json",
              "com.fasterxml.jackson.databind.module",
              "com.fasterxml.jackson.databind.ser.std",
              "com.sun.net.httpserver",
              "dev.chord",
              "dev.chord.api",
              "dev.chord.micrometer",
              "dev.chord.web",
              "io.micrometer.core.instrument",
              "io.micrometer.core.instrument.simple",
              "java.io",
              "java.math",
              "java.net",
              "java.nio.charset",
              "java.nio.file",
              "java.time",
              "java.util",
              "java.util.concurrent",
              "org.eclipse.jetty.ee10.servlet",
              "org.eclipse.jetty.ee10.websocket.jakarta.server.config")
          .map(name -> "import " + name + ".*;")
          .collect(Collectors.joining("", "import org.eclipse.jetty.server.Server;", ""));

  @TempDir Path folder;

  @AutoClose
  private final Chord chord =
      Chord.builder()
          .store("memory:")
          .clock(new ManualClock(Instant.parse("2030-01-01T00:00:00Z")))
          .timeout(PATIENCE)
          .build();

  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  private static List<String> groups(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(found -> found.group(1)).toList();
  }

  private static List<String> blocks(String page) throws Exception {
    return groups("(?s)```java\n(.*?)```", Files.readString(Path.of("../../docs", page)));
  }

  private Object run(String body) throws Exception {
    Path source = folder.resolve("Page.java");
    Files.writeString(
        source,
        IMPORTS
            + "public class Page { public static Object run(Chord chord, Path folder, PrintStream"
            + " out) throws Exception {\n"
            + body.replace("System.out", "out")
            + "}}");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler().run(null, null, errors, "-proc:none", "" + source);
    assertThat(status).as(errors.toString(UTF_8)).isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      return loader
          .loadClass("Page")
          .getMethod("run", Chord.class, Path.class, PrintStream.class)
          .invoke(null, chord, folder, new PrintStream(printed, true, UTF_8));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "guide.md",
        "values.md",
        "syncing-clients.md",
        "operations.md",
        "retries-and-presence.md",
        "web.md",
        "configuration.md"
      })
  void thePageRunsAndPrintsWhatItSays(String page) throws Exception {
    List<String> blocks = blocks(page);
    assertThat(blocks).isNotEmpty();
    String body = blocks.stream().collect(Collectors.joining("}{", "{", "} return null;"));
    run(body);
    assertThat(printed.toString(UTF_8).lines().toList())
        .zipSatisfy(
            groups("println\\(.*\\); // (.*)", body),
            (line, said) -> assertThat(line).matches(Pattern.quote(said).replace("…", "\\E.*\\Q")));
  }

  @Test
  void theEventStreamResumesFromTheLastId() throws Exception {
    List<String> blocks = blocks("syncing-clients.md");
    HttpHandler handler = (HttpHandler) run(blocks.get(blocks.size() - 1) + "return events;");
    HttpServer server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    ExecutorService threads = Executors.newCachedThreadPool();
    server.setExecutor(threads);
    server.createContext("/", handler);
    server.start();
    try {
      Replica client = new Replica();
      chord.set("room:1", Map.of("n", 1));
      List<String> first = firstEvent(server, "");
      client.apply(first.get(1));
      chord.set("room:1", Map.of("n", 2));
      String second = firstEvent(server, first.get(0)).get(1);
      client.apply(second);
      assertThat(second).contains("\"changed\"");
      assertThat(client.data()).isEqualTo(Map.of("n", 2));
    } finally {
      threads.shutdownNow();
      server.stop(0);
    }
  }

  private static List<String> firstEvent(HttpServer server, String lastId) throws Exception {
    URL url = URI.create("http://127.0.0.1:" + server.getAddress().getPort()).toURL();
    URLConnection connection = url.openConnection(Proxy.NO_PROXY);
    connection.setRequestProperty("Last-Event-ID", lastId);
    connection.setReadTimeout((int) PATIENCE.toMillis());
    try (BufferedReader in =
        new BufferedReader(new InputStreamReader(connection.getInputStream(), UTF_8))) {
      return List.of(
          in.readLine().substring("id: ".length()), in.readLine().substring("data: ".length()));
    }
  }
}
