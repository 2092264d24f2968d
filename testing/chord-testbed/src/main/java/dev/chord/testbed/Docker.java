package dev.chord.testbed;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Starts containers until one fails. Then it says why, once, and this JVM does without. */
final class Docker {
  private static boolean usable = isConfigured() && hasTestcontainers();

  private Docker() {}

  static synchronized Optional<RedisServer> startRedis(List<String> options) {
    if (usable) {
      try {
        return Optional.of(RedisContainer.start(options));
      } catch (RuntimeException e) {
        usable = false;
        System.err.println("Redis runs as a local process, as its container failed: " + causes(e));
      }
    }
    return Optional.empty();
  }

  private static String causes(Throwable e) {
    return e.getMessage() + (e.getCause() == null ? "" : ": " + causes(e.getCause()));
  }

  /** Testcontainers takes seconds to find that there is no engine. */
  private static boolean isConfigured() {
    return System.getenv("DOCKER_HOST") != null
        || Files.exists(Path.of("/var/run/docker.sock"))
        || Files.exists(Path.of(System.getProperty("user.home"), ".docker/run/docker.sock"));
  }

  private static boolean hasTestcontainers() {
    return Docker.class.getResource("/org/testcontainers/DockerClientFactory.class") != null;
  }
}
