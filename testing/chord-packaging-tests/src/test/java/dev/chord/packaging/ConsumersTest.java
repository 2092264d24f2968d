package dev.chord.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.RedisCluster;
import dev.chord.testbed.RedisServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the outside projects of src/it/consumers, which the build has compiled by now. */
class ConsumersTest {
  private static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
  private static final Map<String, String> LIBRARIES =
      Map.of("chronicle", "chronicle-map", "hazelcast", "hazelcast", "redis", "lettuce-core");
  static final String[] QUICK_START = {"-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"};
  private static final String CHRONICLE_FLAGS = "@" + ROOT.resolve("bin/jvm.args");
  private static final String COMPLETE = "The tour is complete";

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

  static ChildJvm.Builder onClassPath(String project, String main) throws IOException {
    return ChildJvm.of(main).classPath(path(project)).flags(QUICK_START);
  }

  private static ChildJvm.Builder example(String project) throws IOException {
    return onClassPath(project, "quickstart.Example");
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
    assertRunsTheExample(example("chronicle").flags(CHRONICLE_FLAGS));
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

  @ParameterizedTest
  @CsvSource({"bom-boot3, 6.6.0, 2.21.4", "bom-boot4, 7.8.0, 2.21.8"})
  void theExampleRunsOnRedisWithSpringBootsVersions(String project, String lettuce, String jackson)
      throws IOException {
    assertThat(jars(project))
        .map(jar -> jar.getFileName().toString())
        .contains(
            "lettuce-core-" + lettuce + ".RELEASE.jar", "jackson-databind-" + jackson + ".jar");
    try (RedisServer redis = RedisServer.start()) {
      assertRunsTheExample(example(project).environment("CHORD_STORE", redis.uri()));
    }
  }

  @Test
  void theBomNamesEveryPublishedModuleAndNothingElse() throws IOException {
    List<String> published = new ArrayList<>();
    for (String module : elements(ROOT.resolve("pom.xml"), "module")) {
      Path pom = ROOT.resolve(module + "/pom.xml");
      boolean outsideProject = !elements(pom, "groupId").get(0).equals("dev.chord");
      if (!outsideProject && !elements(pom, "maven.install.skip").contains("true")) {
        published.add(module);
      }
    }
    assertThat(elements(ROOT.resolve("chord-bom/pom.xml"), "artifactId"))
        .filteredOn(name -> !name.endsWith("-maven-plugin"))
        .containsExactlyInAnyOrderElementsOf(published);
  }

  private static List<String> elements(Path pom, String name) throws IOException {
    return Pattern.compile("<" + name + ">(.*?)<")
        .matcher(Files.readString(pom))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  private static ChildJvm.Builder shaded(String jar, String store) {
    return ChildJvm.of("quickstart.Example")
        .classPath(Path.of("target/it/consumers/shaded/target", jar + ".jar").toAbsolutePath())
        .flags(QUICK_START)
        .environment("CHORD_STORE", store);
  }

  private static String refusal(ChildJvm.Builder java) {
    try (ChildJvm child = java.start()) {
      return child.awaitLine("Exception");
    }
  }

  @Test
  void ourStoresOpenFromAShadedJarWhoseServiceFilesWereNotMerged() throws IOException {
    try (JarFile jar = new JarFile("target/it/consumers/shaded/target/unmerged.jar")) {
      assertThat(jar.getInputStream(jar.getEntry("META-INF/services/dev.chord.spi.StoreProvider")))
          .hasContent("dev.chord.store.memory.MemoryStoreProvider");
    }
    try (RedisServer redis = RedisServer.start()) {
      assertRunsTheExample(shaded("unmerged", redis.uri()));
    }
    assertThat(refusal(shaded("unmerged", ""))).contains("several stores", "memory:", "redis:");
  }

  @Test
  void aThirdPartysStoreNeedsMergedServiceFilesAndTheMessageSaysSo() {
    assertThat(refusal(shaded("unmerged", "acme:")))
        .contains("No store opens 'acme:'", "must be merged", "ServicesResourceTransformer")
        .doesNotContain("chord-store-memory", "chord-store-redis");
    assertRunsTheExample(shaded("merged", "acme:"));
  }

  /** Runs a main class on the module path, and returns its output once it has ended well. */
  private String runModule(String project, String main, Object... args) throws Exception {
    String path =
        Stream.of(path(project))
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator));
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(QUICK_START));
    command.addAll(List.of("-p", path, "-m", "org.example." + project + "/" + main));
    Stream.of(args).map(Object::toString).forEach(command::add);
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      boolean ended = process.waitFor(2, TimeUnit.MINUTES);
      String text = Files.readString(output);
      assertThat(ended && process.exitValue() == 0).as("It ends well: %s", text).isTrue();
      return text;
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void theExampleAndTheApiWorkOnTheModulePath() throws Exception {
    assertThat(runModule("modular", "quickstart.Example"))
        .contains("{settings={theme=dark}, status=online}");
    assertThat(runModule("modular", "tour.Tour", folder.resolve("dump"))).contains(COMPLETE);
  }

  @Test
  void memoryStoresAndAThirdPartysByteMapWorkOnTheModulePath() throws Exception {
    assertThat(runModule("modular", "tour.StoreTour")).contains(COMPLETE);
  }

  @Test
  void jackson3WorksOnTheModulePathAndComesOnlyToThoseWhoAskForIt() throws Exception {
    assertThat(runModule("jackson", "tour.JacksonTour")).contains(COMPLETE);
    assertThat(jars("modular")).noneMatch(jar -> jar.toString().matches(".*tools.jackson.*"));
  }

  @Test
  @EnabledIfSystemProperty(named = "chord.long", matches = "true")
  void kotlinsDataClassesGoInAndComeBackAsTheManualShows() throws IOException {
    try (ChildJvm child = onClassPath("kotlin", "tour.KotlinTourKt").start()) {
      child.awaitLine(COMPLETE);
      assertThat(child.awaitExit()).isZero();
    }
    String manual = Files.readString(ROOT.resolve("docs/values.md"));
    String shown = manual.split("```kotlin\n", -1)[1].split("```", -1)[0];
    assertThat(Path.of("src/it/consumers/kotlin/src/main/kotlin/tour/KotlinTour.kt"))
        .content()
        .contains(shown.lines().toList());
  }

  @Test
  void theWebEndpointWorksOnTheModulePath() throws Exception {
    assertThat(runModule("web", "tour.WebTour")).contains(COMPLETE);
  }

  @Test
  void micrometerWorksOnTheModulePath() throws Exception {
    assertThat(runModule("micrometer", "tour.MeterTour")).contains(COMPLETE);
  }

  @Test
  void anApplicationsOwnHazelcastMemberWorksOnTheModulePath() throws Exception {
    assertThat(runModule("hazelcast", "tour.HazelcastTour")).contains(COMPLETE);
  }

  @Test
  void anApplicationsOwnLettuceClientsWorkOnTheModulePath() throws Exception {
    try (RedisServer redis = RedisServer.start();
        RedisCluster cluster = RedisCluster.start()) {
      String node = cluster.nodes().get(0).uri();
      assertThat(runModule("redis", "tour.RedisTour", redis.uri(), node)).contains(COMPLETE);
    }
  }

  @Test
  void aChronicleFileThatTheApplicationOpensKeepsItsContexts() throws IOException {
    ChildJvm.Builder java = onClassPath("chronicle", "tour.ChronicleTour").flags(CHRONICLE_FLAGS);
    try (ChildJvm child = java.args(folder.resolve("rooms")).start()) {
      child.awaitLine(COMPLETE);
      assertThat(child.awaitExit()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "api, api, modular",
    "api, spi, modular",
    "api, spi/bytemap, modular",
    "core, '', modular",
    "store-memory, store/memory, modular",
    "store-chronicle, store/chronicle, chronicle",
    "store-hazelcast, store/hazelcast, hazelcast",
    "store-redis, store/redis, redis",
    "spring-boot-starter, spring, spring",
    "micrometer, micrometer, micrometer",
    "web, web, web"
  })
  void anOutsideProjectUsesEveryExportedType(String module, String exported, String project)
      throws IOException {
    Set<String> words = new HashSet<>();
    for (Path file : sources(Path.of("src/it/consumers", project, "src/main/java/tour"))) {
      String code = Files.readString(file).replaceAll("(?m)^\\s*(import |/?\\*).*|//.*", "");
      words.addAll(List.of(code.split("\\W+", -1)));
    }
    List<String> types = new ArrayList<>();
    for (Path file :
        sources(ROOT.resolve("chord-" + module + "/src/main/java/dev/chord/" + exported))) {
      if (Files.readString(file).contains("\npublic ")) {
        types.add(file.getFileName().toString().replace(".java", ""));
      }
    }
    assertThat(types).isNotEmpty().isSubsetOf(words);
  }

  private static List<Path> sources(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(Files::isRegularFile).toList();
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
