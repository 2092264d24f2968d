package dev.chord.testbed;

import java.nio.file.Files;
import java.nio.file.Path;
import org.testcontainers.DockerClientFactory;

/** Tells whether containers can be used. */
final class Docker {
  private static final boolean ANSWERS = isConfigured() && hasTestcontainers() && Engine.answers();

  private Docker() {}

  static boolean answers() {
    return ANSWERS;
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

  /** A class apart, so that Testcontainers is loaded only if it is there. */
  private static final class Engine {
    static boolean answers() {
      return DockerClientFactory.instance().isDockerAvailable();
    }
  }
}
