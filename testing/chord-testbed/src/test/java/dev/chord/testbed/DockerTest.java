package dev.chord.testbed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.testbed.MockEngine.Kind;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Testcontainers itself runs here, in child JVMs that can find no engine but a mock. */
class DockerTest {
  private static final String NOTICE = "Redis runs as a local process";
  private static final String REMOVAL = "DELETE /containers/box";

  @TempDir Path home;

  /** Starts so many servers in turn, and prints each one's kind and its answer to a ping. */
  static final class Servers {
    public static void main(String[] args) {
      // Testcontainers' ways to find this machine's engine are services, which this hides.
      Thread.currentThread()
          .setContextClassLoader(
              new ClassLoader() {
                @Override
                public Enumeration<URL> getResources(String name) throws IOException {
                  return name.endsWith("DockerClientProviderStrategy")
                      ? Collections.emptyEnumeration()
                      : super.getResources(name);
                }
              });
      for (int i = 0; i < Integer.parseInt(args[0]); i++) {
        try (RedisServer redis = RedisServer.start()) {
          System.out.println(redis.getClass().getSimpleName() + " " + redis.text("PING"));
        }
      }
    }
  }

  private List<String> run(MockEngine engine, int servers, boolean reaper) {
    ChildJvm.Builder java =
        ChildJvm.of(Servers.class)
            .args(servers)
            .flags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Duser.home=" + home)
            .environment("CHORD_TEST_REDIS", "")
            .environment("DOCKER_HOST", engine.host())
            .environment("DOCKER_CONFIG", home.toString())
            .environment("DOCKER_TLS_VERIFY", "0")
            .environment("TESTCONTAINERS_TC_HOST", engine.host())
            .environment("TESTCONTAINERS_DOCKER_CLIENT_STRATEGY", "")
            .environment("TESTCONTAINERS_CHECKS_DISABLE", "true")
            .environment("TESTCONTAINERS_RYUK_DISABLED", String.valueOf(!reaper));
    try (ChildJvm child = java.start()) {
      assertThat(child.awaitExit()).as("%s", child.lines()).isZero();
      return child.lines();
    }
  }

  private static void assertFallsBack(List<String> lines, String cause) {
    assertThat(lines).containsSequence("RedisProcess PONG", "RedisProcess PONG");
    assertThat(lines).filteredOn(line -> line.startsWith(NOTICE)).hasSize(1);
    assertThat(String.join("\n", lines)).containsSubsequence(NOTICE, cause);
  }

  @Test
  void aContainerThatAnswersIsUsedAndRemoved() throws IOException {
    try (MockEngine engine = new MockEngine(Kind.WORKING)) {
      assertThat(run(engine, 1, false))
          .contains("RedisContainer PONG")
          .noneMatch(line -> line.startsWith(NOTICE));
      assertThat(engine.requests).contains(REMOVAL);
    }
  }

  @Test
  void withoutImagesNotEvenTheReapersTheLocalProcessIsUsed() throws IOException {
    try (MockEngine engine = new MockEngine(Kind.NO_IMAGE)) {
      assertFallsBack(run(engine, 2, true), "no such image");
    }
  }

  @Test
  void aContainerThatDoesNotStartGivesWayToTheLocalProcess() throws IOException {
    try (MockEngine engine = new MockEngine(Kind.NO_START)) {
      assertFallsBack(run(engine, 2, false), "no space left");
    }
  }

  @Test
  void aContainerOnARemoteEngineIsTriedOnceAndRemoved() throws IOException {
    try (MockEngine engine = new MockEngine(Kind.REMOTE)) {
      assertFallsBack(run(engine, 2, false), "in vain until Redis answers on this machine");
      assertThat(engine.requests).containsOnlyOnce("POST /containers/create").contains(REMOVAL);
    }
  }
}
