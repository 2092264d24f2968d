package dev.chord.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.chord.bench.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  private final ArrayNode json = new ObjectMapper().createArrayNode();
  @TempDir Path folder;

  @Test
  void judgesEachTargetByItsOwnBound() {
    compare("memory", "update", 1, 60);
    compare("chronicle", "update", 4, 80);
    compare("hazelcast-embedded", "update", 50, 150);
    compare("redis", "update", 140, 280);
    add("redis", "floor", "chord", 100);
    add("memory", "update-10x", "chord", 1.25);
    add("hazelcast-embedded", "floor", "chord", 40);
    compare("memory", "sync-changed", 2, 1);
    compare("redis", "fan-out", 100, 400);

    assertThat(Targets.of(new Results(json)).markdown())
        .contains("| memory | 60.0x | at least 50 | - | - | met |")
        .contains("| chronicle | 20.0x | at least 35 | - | - | missed |")
        .contains("| hazelcast-embedded | 1.25x | at most 1.3 | - | - | met |")
        .contains("| redis | 1.40x | at most 1.15 | - | - | missed |")
        .contains("| memory | 1.25x | at most 1.5 | - | - | met |")
        .contains("| memory | 0.50x | at least 1 | - | - | missed |")
        .contains("| redis | 4.00x | at least 1.5 | 3 | - | goal met |");
  }

  @Test
  void aScenarioThatMissesIsHeldAgainstItsFloor() {
    compare("memory", "single-stateless", 100, 750);
    compare("memory", "single-stateful", 200, 800);
    compare("memory", "multiple-stateless", 1_000, 7_500);
    add("memory", "single-floor", "chord", 90);

    assertThat(Targets.of(new Results(json)).markdown())
        .contains("| memory | 7.50x | at least 8 | 15 | 1.11x | at the floor |")
        .contains("| memory | 4.00x | at least 8 | 15 | 2.22x | missed |")
        .contains("| memory | 7.50x | at least 7 | 10 | - | met |")
        .contains("| memory | 0.50x | at least 0.9 | - | - | missed |");
  }

  @Test
  void onlyARunThatAsksForTheTargetsShowsThem() throws IOException {
    compare("memory", "update", 1, 2);
    Report report = report(false);
    report.write(folder);

    assertThat(
            report.text()
                + Files.readString(folder.resolve("report.html"))
                + Files.readString(folder.resolve("report.md")))
        .doesNotContain("Targets", "missed");
    assertThat(report(true).text()).contains("Targets", "missed");
  }

  @Test
  void opensWithTheStoresAndSaysWhereChordIsSlower() throws IOException {
    compare("chronicle", "get", 1, 2);
    compare("chronicle:", "get", 4, 2);
    compare("valkeys-cluster://a", "get", 1, 2);
    add("plugin:", "get", "chord", 3);

    report(false).write(folder);

    assertThat(Files.readString(folder.resolve("report.md")))
        .containsSubsequence(
            "### The stores side by side",
            "| Survives a killed JVM | yes | no | yes | - |",
            "| Get the context | 1.00 µs | 4.00 µs | 1.00 µs | 3.00 µs |",
            "| Get the context | 2.00x | 0.50x | 2.00x | - |",
            "### Where Chord is slower",
            "| Get the context | chronicle: |");
  }

  @Test
  void marksANoisyTimeAndTheRatiosThatRestOnIt() throws IOException {
    add("memory", "get", "chord", 10).putArray("rawData").addArray().add(5).add(10).add(15);
    add("memory", "get", "baseline", 20);
    add("redis", "get", "chord", 30).putArray("rawData").addArray().add(29.9).add(30).add(30.1);
    add("redis", "get", "baseline", 90);

    assertThat(report(false).text())
        .containsPattern("~10.0 us +30.0 us")
        .containsPattern("~2.00x +3.00x")
        .contains("too noisy to rank");
  }

  @Test
  void theErrorOfSampledCallsComesFromTheIterationsMeans() {
    ArrayNode round = add("memory", "fan-out", "chord", 12).putArray("rawDataHistogram").addArray();
    ArrayNode first = round.addArray();
    first.addArray().add(5).add(3);
    first.addArray().add(25).add(1);
    round.addArray().addArray().add(12).add(4);
    round.addArray().addArray().add(14).add(4);

    // Means of 10, 12 and 14 have a standard error of 1.155, and Student's t for three is 4.303.
    assertThat(new Results(json).chord("memory", Workload.named("fan-out")).error())
        .isBetween(4.96, 4.98);
  }

  @Test
  void aStoresNameStaysTextInEveryFile() throws Exception {
    String store = "x:/<script>|&\"";
    compare(store, "update", 1, 2);
    Report report = report(false);
    report.addFailure(store, "<b>down</b>");

    report.write(folder);

    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("x:/&lt;script&gt;|&amp;&quot;", "<svg")
        .doesNotContain("<script", "<b>", "src=", "href=");
    assertThat(Files.readString(folder.resolve("report.md"))).contains("x:/\\<script\\>\\|\\&");
    var chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("performance.svg").toFile());
    assertThat(chart.getDocumentElement().getTextContent()).contains(store, "2.00x");
  }

  @ParameterizedTest
  @CsvSource({
    "0.00412,4.12 ns",
    "0.9996,1.00 us",
    "86.44,86.4 us",
    "999.7,1.00 ms",
    "2.5e6,2.50 s"
  })
  void timesHaveThreeDigitsAndAUnit(double micros, String text) {
    assertThat(Units.time(micros)).isEqualTo(text);
  }

  private Report report(boolean targets) throws IOException {
    Report report = new Report("bin/bench", "a machine", false, targets);
    report.add(Files.writeString(folder.resolve("in.json"), json.toString()));
    return report;
  }

  private void compare(String store, String workload, double chord, double baseline) {
    add(store, workload, "chord", chord);
    add(store, workload, "baseline", baseline);
  }

  private ObjectNode add(String store, String name, String way, double micros) {
    Workload workload = Workload.named(name);
    ObjectNode result = json.addObject();
    result.put("benchmark", workload.jmhName()).put("mode", workload.mode().shortLabel());
    ObjectNode params = result.putObject("params").put("store", store).put("way", way);
    workload.params().forEach(params::put);
    return result.putObject("primaryMetric").put("score", micros);
  }
}
