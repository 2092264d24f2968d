package dev.chord.testbed;

import com.hazelcast.core.Hazelcast;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A stock Hazelcast member: Hazelcast's own main class, in a JVM with nothing but Hazelcast's jar
 * on its class path. {@link HazelcastCluster} starts and ends it. Thread-safe.
 */
public final class HazelcastProcess {
  private static final String CONFIGURATION =
      """
      hazelcast:
        cluster-name: %s
        properties: {%s}
        network:
          port: {port: %d, auto-increment: false}
          interfaces: {enabled: true, interfaces: [127.0.0.1]}
          join:
            auto-detection: {enabled: false}
            multicast: {enabled: false}
            tcp-ip: {enabled: true, member-list: [%s]}
      """;

  private final ChildJvm jvm;
  private final int port;

  private HazelcastProcess(ChildJvm jvm, int port) {
    this.jvm = jvm;
    this.port = port;
  }

  static HazelcastProcess start(String cluster, List<String> peers, String... jvmFlags) {
    int port = Ports.free();
    String properties =
        HazelcastCluster.PROPERTIES.entrySet().stream()
            .map(property -> property.getKey() + ": '" + property.getValue() + "'")
            .collect(Collectors.joining(", "));
    String members = peers.stream().map(peer -> "'" + peer + "'").collect(Collectors.joining(", "));
    try {
      Path file = Files.createTempFile("chord-hazelcast", ".yaml");
      try {
        Files.writeString(file, CONFIGURATION.formatted(cluster, properties, port, members));
        return launch(file, port, jvmFlags);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static HazelcastProcess launch(Path configuration, int port, String... jvmFlags) {
    ChildJvm jvm =
        ChildJvm.of("com.hazelcast.core.server.HazelcastMemberStarter")
            .classPath(ChildJvm.locationOf(Hazelcast.class))
            .flags("-Xmx512m", "-XX:+UseSerialGC", "-Dhazelcast.config=" + configuration)
            .flags(jvmFlags)
            .start();
    try {
      jvm.awaitLine(port + " is STARTED");
      return new HazelcastProcess(jvm, port);
    } catch (RuntimeException e) {
      jvm.kill();
      throw e;
    }
  }

  /** Returns the loopback port of the member. */
  public int port() {
    return port;
  }

  /** Returns whether the JVM still runs. */
  public boolean isAlive() {
    return jvm.isAlive();
  }

  /** Sends SIGKILL, and waits until the JVM has gone. */
  public void kill() {
    jvm.kill();
  }
}
