package dev.chord.demo;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
  @TempDir Path folder;
  private StringWriter out;
  private StringWriter err;

  private int run(String... args) {
    out = new StringWriter();
    err = new StringWriter();
    return Demo.run(new PrintWriter(out), new PrintWriter(err), args);
  }

  private int replay(byte[] content) throws IOException {
    return run("--replay", Files.write(folder.resolve("states"), content).toString());
  }

  @Test
  void theChatRoomShowsEveryKindOfAnswer() {
    assertThat(run()).isZero();
    assertThat(out.toString())
        .containsSubsequence(
            "\"full\"", "\"changed\"", "\"unchanged\"", "\"changed\"", "\"full\"", "\"missing\"");
  }

  @Test
  void aReplayReadsWhatEditorsSave() throws IOException {
    String text = "{\"a\":\"é\"}\r\n\r\n{\"a\":\"é\"} \r\n{\"a\":[]}";
    for (byte[] content : List.of(("\uFEFF" + text).getBytes(UTF_8), text.getBytes(UTF_16))) {
      assertThat(replay(content)).isZero();
      assertThat(out.toString()).startsWith("States: 3. Versions: 2.");
    }
  }

  @Test
  void aBadFileGetsOneLineWithTheCauseAndTheLine() throws IOException {
    Map<String, String> expected =
        Map.of(
            "{}\r\n\r\n{\"a\":}", "line 3: Bad JSON",
            "{}\n[1]\n{}", "line 2: The JSON must be an object",
            "{}\n{\"a\":\"é\"}", "line 2: The text is neither UTF-8",
            "\u001f\u008b", "line 1: The compressed data is cut short",
            "", "holds no JSON");
    for (Map.Entry<String, String> each : expected.entrySet()) {
      assertThat(replay(each.getKey().getBytes(ISO_8859_1))).isEqualTo(1);
      assertThat(err.toString()).hasLineCount(1).contains(each.getValue());
    }
    assertThat(run("--replay", folder.resolve("none").toString())).isEqualTo(1);
    assertThat(err.toString()).contains("no such file");
  }

  @Test
  void webOptionsThatCannotWorkGetOneLineWithTheCause() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(run("--web", "--port", "" + taken.getLocalPort())).isEqualTo(1);
      assertThat(err.toString()).hasLineCount(1).contains("port " + taken.getLocalPort(), "--port");
    }
    Map.of(
            "--port 80", "needs --web",
            "--web --port 65536", "from 0 to 65535",
            "--web --replay file", "do not go together")
        .forEach(
            (args, cause) -> {
              assertThat(run(args.split(" "))).isEqualTo(2);
              assertThat(err.toString()).hasLineCount(1).contains(cause);
            });
  }

  @Test
  void aReplicaThatDiffersIsAFailure() {
    try (Chord chord = Chord.open("memory:")) {
      chord.set("c", Map.of("n", 1));
      assertThatThrownBy(() -> new Client(chord, "c").catchUp(Map.of("n", 2)))
          .hasMessageContaining("differs");
    }
  }

  @Test
  void withSeveralStoresOneMustBeNamed() {
    assertThatThrownBy(Chord::open).hasMessageContainingAll("several", "memory:", "redis:");
    assertThat(run("mongo://localhost")).isEqualTo(1);
    assertThat(err.toString()).contains("No store opens 'mongo:'", "chronicle:");
  }

  @Test
  @EnabledIfSystemProperty(named = "chord.corpus", matches = ".+")
  void aRealHistoryReplays() {
    Path file = Path.of(System.getProperty("chord.corpus"), "histories", "globals.jsonl.gz");
    assertThat(run("--replay", file.toString())).isZero();
    assertThat(out.toString()).startsWith("States: 192.");
  }
}
