package dev.chord.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.RedisServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the outside projects of src/it/consumers, which the build has compiled by now. */
class ConsumersTest {
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final Map<String, String> LIBRARIES =
      Map.of("chronicle", "chronicle-map", "hazelcast", "hazelcast", "redis", "lettuce-core");

  @TempDir Path folder;

  private static List<Path> jars(String project) throws IOException {
    String list = Files.readString(Path.of("target/it/consumers", project, "target/classpath"));
    return Stream.of(list.split(File.pathSeparator, -1)).map(Path::of).toList();
  }

  private static Path[] path(String project) throws IOException {
    List<Path> path = new ArrayList<>(jars(project));
    path.add(Path.of("target/it/consumers", project, "target/classes").toAbsolutePath());
    return path.toArray(Path[]::new);
  }

  private static ChildJvm.Builder example(String project) throws IOException {
    return ChildJvm.of("quickstart.Example").classPath(path(project));
  }

  private static void assertRunsTheExample(ChildJvm.Builder java) {
    try (ChildJvm child = java.start()) {
      child.awaitLine("\"patch\":[{\"op\":\"replace\",\"path\":\"/settings/theme\"");
      child.awaitLine("{settings={theme=dark}, status=online}");
      assertThat(child.awaitExit()).isZero();
    }
  }

  @Test
  void theReadmeShowsThisVeryExample() throws IOException {
    String source = Files.readString(ROOT.resolve("examples/quickstart/quickstart/Example.java"));
    assertThat(Files.readString(ROOT.resolve("README.md")))
        .contains(source.substring(source.indexOf("import ")));
  }

  @Test
  void theExampleRunsOnMemory() throws IOException {
    assertRunsTheExample(example("memory"));
  }

  @Test
  void theExampleRunsOnChronicle() throws IOException {
    assertRunsTheExample(example("chronicle").flags("@" + ROOT.resolve("bin/jvm.args")));
  }

  @Test
  void theExampleRunsOnHazelcast() throws IOException {
    assertRunsTheExample(example("hazelcast"));
  }

  @Test
  void theExampleRunsOnRedis() throws IOException {
    try (RedisServer redis = RedisServer.start()) {
      assertRunsTheExample(example("redis").environment("CHORD_STORE", redis.uri()));
    }
  }

  private String runModule(String main) throws IOException, InterruptedException {
    String path =
        Stream.of(path("modular"))
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(
                "" + java,
                "-p",
                path,
                "-m",
                "org.example.modular/" + main,
                "" + folder.resolve("dump"))
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
      return Files.readString(output);
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void theExampleAndEveryPublicTypeWorkOnTheModulePath() throws Exception {
    assertThat(runModule("quickstart.Example")).contains("{settings={theme=dark}, status=online}");
    assertThat(runModule("tour.Tour")).contains("The tour is complete");
    String tour =
        Files.readString(Path.of("src/it/consumers/modular/src/main/java/tour/Tour.java"));
    for (String sources :
        List.of("core/src/main/java/dev/chord", "api/src/main/java/dev/chord/api")) {
      try (Stream<Path> files = Files.list(ROOT.resolve("chord-" + sources))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          if (Files.readString(file).contains("\npublic ")) {
            String type = file.getFileName().toString().replace(".java", "");
            assertThat(tour).containsPattern("\\b" + type + "\\b");
          }
        }
      }
    }
  }

  @Test
  void noStoreBringsAnothersLibraryOrALoggingBackEndAndVersionsAgree() throws IOException {
    Map<Path, Path> versions = new HashMap<>();
    for (String store : List.of("memory", "chronicle", "hazelcast", "redis")) {
      List<String> artifacts = new ArrayList<>();
      for (Path jar : jars(store)) {
        Path artifact = jar.getParent().getParent();
        artifacts.add(artifact.getFileName().toString());
        assertThat(versions.computeIfAbsent(artifact, first -> jar.getParent()))
            .isEqualTo(jar.getParent());
      }
      LIBRARIES.forEach(
          (owner, library) ->
              assertThat(artifacts.contains(library)).as(library).isEqualTo(owner.equals(store)));
      assertThat(artifacts)
          .noneMatch(name -> name.matches("logback.*|log4j.*|slf4j-(?!api).*|.*analytics|junit.*"));
    }
  }
}
