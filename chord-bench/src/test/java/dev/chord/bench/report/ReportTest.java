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

    assertThat(Targets.of(new Results(json)).markdown())
        .contains("| memory | 60.0 | at least 30 | 50 | goal met |")
        .contains("| chronicle | 20.0 | at least 15 | 25 | met |")
        .contains("| hazelcast-embedded | 3.00 | at least 4 | 7 | missed |")
        .contains("| redis | 1.40 | at most 1.35 | 1.15 | missed |")
        .contains("| memory | 1.25 | at most 1.5 | - | met |");
  }

  @Test
  void theScenariosAreJudgedByTheWorstAndOnlyWhenAllHaveRun() {
    compare("memory", "single-stateless", 100, 2_000);
    compare("memory", "single-stateful", 200, 800);
    compare("memory", "multiple-stateless", 1_000, 20_000);
    assertThat(Targets.of(new Results(json)).isEmpty()).isTrue();

    compare("memory", "multiple-stateful", 1_000, 20_000);
    assertThat(Targets.of(new Results(json)).markdown())
        .contains("| memory | 4.00 | at least 5 | 10 | missed |")
        .contains("| memory | 0.50 | at least 0.9 | - | missed |");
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
    Report report = report();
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

  private Report report() throws IOException {
    Report report = new Report("bin/bench", "a machine", false);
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
