package dev.chord.bench.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.bench.BulkBenchmark;
import dev.chord.bench.Workload;
import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Shape;
import dev.chord.spi.StoreProvider;
import dev.chord.testbed.RedisProcess;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jmh.runner.RunnerException;

/** Runs every benchmark and every store briefly. Each benchmark checks its own final state. */
class SmokeTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  @TempDir Path folder;

  @Test
  void everyWorkloadRunsBothWays() throws RunnerException {
    run("memory", Workload.ALL.stream().filter(each -> !each.isBulk() && !each.isShape()).toList());
  }

  @Test
  void everyShapeRunsAndShowsItsBytesAndHeap() {
    int status = bench("--smoke", "--store=memory", "--scenario=shapes");

    assertThat(status).as(err.toString()).isZero();
    for (Shape shape : Shape.ALL) {
      assertThat(out.toString())
          .containsPattern(shape.name() + " +memory .*s +-( +[\\d.]+ .?B){3}\\n");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"chronicle", "hazelcast-embedded", "hazelcast-client", "redis-cluster"})
  void everyStoreRunsBothWays(String store) throws RunnerException {
    run(store, List.of(Workload.named("single-stateful-behind"), Workload.named("single-floor")));
  }

  @Test
  void everyBulkJobRuns() throws RunnerException {
    run(
        "redis",
        Workload.BULK_JOBS.stream()
            .map(job -> new Workload(job, "", "", BulkBenchmark.class, job, Map.of("count", "30")))
            .toList());
  }

  @SuppressWarnings("try") // Held, so that the servers start once.
  private static void run(String store, List<Workload> workloads) throws RunnerException {
    try (Backend unused = Backend.acquire(store)) {
      for (Workload workload : workloads) {
        for (String way : workload.isCompared() ? List.of("chord", "baseline") : List.of("chord")) {
          var result =
              new Case(store, workload, way).run(workload.mode(), 0, 1, Duration.ofMillis(1));
          assertThat(result.getParams().getBenchmark()).isEqualTo(workload.jmhName());
        }
      }
    }
  }

  @Test
  void aUsersServerKeepsItsDataAndItsPassword() throws IOException {
    try (RedisProcess server = RedisProcess.start()) {
      server.call("ACL", "SETUSER", "app", "on", ">s3cret", "~chord:*", "allchannels", "+@all");
      String uri = server.uri().replace("redis://", "valkey://app:s3cret@") + "?namespace=app";
      try (Chord theirs = Chord.open(uri)) {
        theirs.set("update", Map.of("owner", "user"));

        int status = bench("--smoke", "--store", uri, "--scenario", "update,floor");

        assertThat(status).as(err.toString()).isZero();
        assertThat(server.text("KEYS", "*").strip()).isEqualTo("chord:app:update");
        assertThat(theirs.get("update").orElseThrow().data()).isEqualTo(Map.of("owner", "user"));
      }
      assertThat(out.toString()).containsPattern("One small update +\\S+x\\n");
      for (String file : List.of("results.json", "report.html", "report.md")) {
        assertThat(Files.readString(folder.resolve(file)))
            .contains(server.uri().replace("redis:", "valkey:"))
            .doesNotContain("s3cret");
      }
      assertThat(out.toString() + err).doesNotContain("s3cret");
    }
  }

  @Test
  void theSingleOperationsRunOnAUsersDocument() throws IOException {
    String json =
        """
        {"a/b~": {"": [1.5, null, 1e300, 9223372036854775807], "0": true}, "none": null,
         "orders": [{"lines": [[1], [2], [3], [4], ["Zoë"]]}]}
        """;
    Path file = Files.writeString(folder.resolve("mine.json"), json, StandardCharsets.UTF_16);

    int status = bench("--smoke", "--store=chronicle", "--context=" + file);

    assertThat(status).as(err.toString()).isZero();
    assertThat(out.toString())
        .contains("The context is mine.json", "Append to a list", "Set the whole context")
        .containsPattern("Stored for each context +[\\d.]+ K?B")
        .containsPattern("Sent to a new client +\\d{3} B")
        .doesNotContain("One room");
  }

  @Test
  void aPluginRunsWithoutABaselineAndAFailedStoreFailsTheRun() throws IOException {
    Path services = Files.createDirectories(folder.resolve("plugin/META-INF/services"));
    Files.writeString(
        services.resolve(StoreProvider.class.getName()), PluginProvider.class.getName());

    int status =
        bench(
            "--smoke",
            "--store=unknown:",
            "--store=plugin:",
            "--classpath=" + folder.resolve("plugin"),
            "--scenario=update,floor");

    assertThat(status).isEqualTo(1);
    assertThat(err.toString()).contains("unknown: failed").doesNotContain("plugin: failed");
    assertThat(out.toString())
        .containsPattern("One small update +\\d.*s\\n")
        .doesNotContain("Floors", "baseline");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--scenario nope | There is no scenario 'nope'",
        "--store mongo | one of memory, chronicle",
        "--store redis://host:99999 | port outside",
        "--store memory --scenario bulk | none of these stores",
        "--classpath no/such.jar | which does not exist",
        "--context no/such.json | no/such.json: There is no such file",
        "--context . | It is a folder",
        "--threads 0 | from 1 to 1024",
        "--full --smoke | not both",
        "redis://:s3cret@host | 'redis://...'"
      })
  void badUsageGetsOneLineAndRunsNothing(String args, String cause) {
    assertThat(bench(args.split(" "))).isEqualTo(2);
    assertThat(err.toString()).contains(cause).hasLineCount(1);
    assertThat(folder).isEmptyDirectory();
  }

  private int bench(String... args) {
    List<String> all = new ArrayList<>(List.of(args));
    all.add("--out=" + folder);
    return Bench.commandLine()
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(all.toArray(String[]::new));
  }
}
