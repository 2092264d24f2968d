package dev.chord.testbed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * A {@code redis-server} child process that can be killed and restarted on its port. {@link
 * RedisBinary} finds the binary. It ends with this JVM at the latest.
 */
public final class RedisProcess implements RedisServer {
  private static final int CLUSTER_BUS_OFFSET = 10_000;
  private static final Set<RedisProcess> OPEN = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(RedisProcess::close)));
  }

  private final int port;
  private final Path directory;
  private final List<String> command = new ArrayList<>();
  private volatile Process process;

  private RedisProcess(int port, List<String> configuration, List<String> options)
      throws IOException {
    this.port = port;
    directory = Files.createTempDirectory("chord-redis");
    List<String> lines = new ArrayList<>(List.of("bind " + Ports.LOOPBACK, "port " + port));
    lines.addAll(configuration);
    command.add(RedisBinary.path().toString());
    command.add(Files.write(directory.resolve("redis.conf"), lines).toString());
    command.addAll(options);
    process = spawn();
  }

  /**
   * Starts a server that saves only when told to.
   *
   * @param options arguments of {@code redis-server}, such as {@code "--appendonly", "yes"}
   */
  public static RedisProcess start(String... options) {
    List<String> configuration = List.of("save \"\"", "repl-diskless-sync-delay 0");
    return launch(Ports.freeWithOffset(CLUSTER_BUS_OFFSET), configuration, List.of(options));
  }

  /** Starts a Sentinel with these lines in its configuration file. */
  public static RedisProcess startSentinel(String... configuration) {
    return launch(Ports.free(), List.of(configuration), List.of("--sentinel"));
  }

  static RedisProcess launch(int port, List<String> configuration, List<String> options) {
    RedisProcess server;
    try {
      server = new RedisProcess(port, configuration, options);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    OPEN.add(server);
    try {
      server.awaitReady();
    } catch (RuntimeException e) {
      server.close();
      throw e;
    }
    return server;
  }

  /** Starts a replica of this server, and waits until it has caught up. */
  public RedisProcess startReplica() {
    RedisProcess replica = start("--replicaof", Ports.LOOPBACK, String.valueOf(port));
    Poll.until(
        "the replica is in step",
        () ->
            replica.text("INFO", "replication").contains("master_link_status:up")
                && text("INFO", "replication").contains("port=" + replica.port + ",state=online"));
    return replica;
  }

  @Override
  public int port() {
    return port;
  }

  /** Returns the working directory, which holds {@code dump.rdb} after a {@code SAVE}. */
  public Path directory() {
    return directory;
  }

  /** Ends the process at once, as a crash would. Its files stay. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  /** Stops the process for good with SIGSTOP. Its connections stay open, and new ones hang. */
  public void freeze() {
    try {
      Process signal = new ProcessBuilder("sh", "-c", "kill -STOP " + process.pid()).start();
      if (signal.onExit().join().exitValue() != 0) {
        throw new IOException("Cannot stop redis-server");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Kills the process if it runs, and starts it again with the same port, options and files. */
  public void restart() {
    kill();
    try {
      process = spawn();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    awaitReady();
  }

  @Override
  public void close() {
    if (!OPEN.remove(this)) {
      return;
    }
    kill();
    try (Stream<Path> files = Files.walk(directory)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Process spawn() throws IOException {
    return new ProcessBuilder(command)
        .directory(directory.toFile())
        .redirectErrorStream(true)
        .redirectOutput(directory.resolve("log").toFile())
        .start();
  }

  /** The log comes first: until it says so, whoever answers on the port is somebody else. */
  private void awaitReady() {
    Poll.until(
        "Redis answers on port " + port,
        () -> {
          if (!process.isAlive()) {
            throw new IllegalStateException("redis-server ended:\n" + log());
          }
          String log = log();
          return (log.contains("Ready to accept") || log.contains("Sentinel ID"))
              && Resp.answers(port);
        });
  }

  private String log() {
    try {
      return Files.readString(directory.resolve("log"), ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
