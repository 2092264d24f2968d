package dev.chord.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/**
 * A main class that runs in a JVM of its own, on this JVM's JDK, and never outlives this JVM. Its
 * standard output and error are collected together as lines. A wait that fails throws {@link
 * IllegalStateException} with the last of them. Thread-safe.
 *
 * <pre>{@code
 * try (ChildJvm writer = ChildJvm.of(Writer.class).flags("-Xmx64m").args(file).start()) {
 *   writer.awaitLine("ready");
 *   writer.kill();
 *   List<String> acknowledged = writer.lines();
 * }
 * }</pre>
 */
public final class ChildJvm implements AutoCloseable {
  private static final int LINES_IN_ERRORS = 40;
  private static @Nullable Path agent;

  private final Process process;
  private final Duration patience;
  private final List<String> lines = new ArrayList<>();
  private int awaited;
  private boolean ended;

  private ChildJvm(Process process, Duration patience) {
    this.process = process;
    this.patience = patience;
  }

  /** Prepares to run this class's {@code main}. */
  public static Builder of(Class<?> main) {
    return new Builder(main.getName());
  }

  /** Prepares to run the {@code main} of the class with this name. */
  public static Builder of(String main) {
    return new Builder(main);
  }

  /** Returns the jar or folder that a class was loaded from. */
  public static Path locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException("No path for " + type, e);
    }
  }

  /** Waits for the next line that contains {@code text}, and returns it. */
  public String awaitLine(String text) {
    return awaitLine(line -> line.contains(text));
  }

  /** Waits for a matching line after the one that the last such wait returned, and returns it. */
  public synchronized String awaitLine(Predicate<String> wanted) {
    while (true) {
      await(() -> awaited < lines.size() || ended, "printed nothing more");
      if (awaited == lines.size()) {
        throw failure("ended without the awaited line");
      }
      String line = lines.get(awaited++);
      if (wanted.test(line)) {
        return line;
      }
    }
  }

  /**
   * Returns the lines so far; all of them once {@link #kill} or {@link #awaitExit} has returned.
   */
  public synchronized List<String> lines() {
    return List.copyOf(lines);
  }

  /** Writes a line to the child's standard input. */
  public void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw failure("takes no more input: " + e);
    }
  }

  /** Returns whether the child still runs. */
  public boolean isAlive() {
    return process.isAlive();
  }

  /** Returns the child's process id. */
  public long pid() {
    return process.pid();
  }

  /** Waits until the child has ended and its output is read, and returns its exit code. */
  public int awaitExit() {
    try {
      if (!process.waitFor(patience.toNanos(), TimeUnit.NANOSECONDS)) {
        throw failure("did not end within " + patience);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure("was still running at an interrupt");
    }
    await(() -> ended, "left its output open");
    return process.exitValue();
  }

  /** Sends SIGKILL and waits as {@link #awaitExit} does. */
  public void kill() {
    // Process.destroyForcibly would also close the pipe, and lose the lines that are still in it.
    process.toHandle().destroyForcibly();
    awaitExit();
  }

  /** Kills the child if it still runs. */
  @Override
  public void close() {
    kill();
  }

  private synchronized void await(BooleanSupplier condition, String otherwise) {
    long end = System.nanoTime() + patience.toNanos();
    while (!condition.getAsBoolean()) {
      long left = end - System.nanoTime();
      if (left <= 0) {
        throw failure(otherwise + " within " + patience);
      }
      try {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw failure("was still awaited at an interrupt");
      }
    }
  }

  private synchronized IllegalStateException failure(String problem) {
    List<String> last = lines.subList(Math.max(0, lines.size() - LINES_IN_ERRORS), lines.size());
    return new IllegalStateException(
        "The child JVM " + problem + ". Its last lines:\n" + String.join("\n", last));
  }

  private void collect() {
    try (BufferedReader output = process.inputReader(UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        add(line);
      }
    } catch (IOException e) {
      add("(the rest could not be read: " + e + ")");
    } finally {
      synchronized (this) {
        ended = true;
        notifyAll();
      }
    }
  }

  private synchronized void add(String line) {
    lines.add(line);
    notifyAll();
  }

  private static synchronized Path agent() throws IOException {
    if (agent == null) {
      Manifest manifest = new Manifest();
      manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
      manifest.getMainAttributes().putValue("Premain-Class", ParentWatch.class.getName());
      String name = ParentWatch.class.getName().replace('.', '/') + ".class";
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (JarOutputStream jar = new JarOutputStream(bytes, manifest);
          InputStream code = ParentWatch.class.getResourceAsStream("/" + name)) {
        jar.putNextEntry(new JarEntry(name));
        Objects.requireNonNull(code, name).transferTo(jar);
      }
      Path file = Files.createTempFile("chord-parent-watch", ".jar");
      file.toFile().deleteOnExit();
      agent = Files.write(file, bytes.toByteArray());
    }
    return agent;
  }

  /** The settings of a child. Not thread-safe; it can start several children. */
  public static final class Builder {
    private final String main;
    private final List<String> flags = new ArrayList<>();
    private final List<String> args = new ArrayList<>();
    private final Map<String, String> environment = new HashMap<>();
    private String classPath = System.getProperty("java.class.path");
    private Duration patience = Duration.ofMinutes(3);

    private Builder(String main) {
      this.main = main;
    }

    /** Replaces the class path, which is this JVM's by default. */
    public Builder classPath(Path... entries) {
      classPath =
          String.join(File.pathSeparator, Arrays.stream(entries).map(Path::toString).toList());
      return this;
    }

    /** Adds JVM options or {@code @argfiles}. The child inherits none from this JVM. */
    public Builder flags(String... more) {
      flags.addAll(List.of(more));
      return this;
    }

    /** Adds arguments for {@code main}, each as its {@code toString}. */
    public Builder args(Object... more) {
      Arrays.stream(more).map(Object::toString).forEach(args::add);
      return this;
    }

    /** Sets an environment variable. */
    public Builder environment(String name, String value) {
      environment.put(name, value);
      return this;
    }

    /** Sets how long the child may stay silent or take to end in a wait; 3 minutes by default. */
    public Builder patience(Duration limit) {
      patience = limit;
      return this;
    }

    /** Starts a child, which the caller closes. */
    public ChildJvm start() {
      try {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add("-javaagent:" + agent() + "=" + ProcessHandle.current().pid());
        // A killed JVM would leave its performance counters' file behind.
        command.addAll(List.of("-XX:-UsePerfData", "-Dfile.encoding=UTF-8"));
        command.addAll(List.of("-Dstdout.encoding=UTF-8", "-Dstderr.encoding=UTF-8"));
        command.addAll(flags);
        command.addAll(List.of("-cp", classPath, main));
        command.addAll(args);
        ProcessBuilder launch = new ProcessBuilder(command).redirectErrorStream(true);
        launch.environment().putAll(environment);
        ChildJvm child = new ChildJvm(launch.start(), patience);
        Thread reader = new Thread(child::collect, "child-jvm-" + child.pid());
        reader.setDaemon(true);
        reader.start();
        return child;
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot start a JVM for " + main, e);
      }
    }
  }
}
