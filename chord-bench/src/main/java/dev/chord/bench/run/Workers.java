package dev.chord.bench.run;

import dev.chord.bench.Defaults;
import dev.chord.bench.Workload;
import dev.chord.bench.backend.Backend;
import dev.chord.bench.backend.Namespace;
import dev.chord.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.CompilerHints;

/** Starts each {@link Worker}, follows it, and cleans up after one that did not finish. */
final class Workers {
  private final Pace pace;
  private final List<String> properties;
  private final List<Path> classPath;
  private final Path scratch;
  private final Path log;
  private final Progress progress;
  private volatile @Nullable ChildJvm measuring;
  private volatile boolean stopped;
  private long deadline;

  Workers(
      Pace pace,
      List<String> properties,
      List<Path> classPath,
      Path scratch,
      Path log,
      Progress progress) {
    this.pace = pace;
    this.properties = properties;
    this.classPath = classPath;
    this.scratch = scratch;
    this.log = log;
    this.progress = progress;
  }

  /** Starts the time for a store, which also gets what the stores before it did not use. */
  void allowFor(List<Workload> workloads) {
    deadline =
        Math.max(deadline, System.currentTimeMillis())
            + pace.allowance(workloads.size()).toMillis();
  }

  /**
   * Measures workloads that need the same heap, and returns the file with JMH's JSON.
   *
   * @throws IllegalStateException if that fails
   */
  Path measure(Site site, String uri, List<Workload> workloads) throws IOException {
    Path json = Files.createTempFile(scratch, "results", ".json");
    String namespace = Namespace.fresh();
    ChildJvm.Builder builder = builder(site, uri, namespace, json);
    builder.flags(tuning(workloads.get(0)).toArray(String[]::new));
    workloads.forEach(workload -> builder.args(workload.name()));
    ChildJvm worker = builder.start();
    measuring = worker;
    try (worker) {
      if (stopped) {
        stop();
      }
      follow(worker);
      return json;
    } catch (IllegalStateException e) {
      if (site.isUsers() && worker.lines().stream().anyMatch(Workers::isProgress)) {
        sweep(builder(site, uri, namespace, json), namespace);
      }
      throw e;
    } finally {
      measuring = null;
      List<String> lines = worker.lines().stream().filter(line -> !isProgress(line)).toList();
      Files.write(log, lines, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
  }

  private static boolean isProgress(String line) {
    return line.matches(Worker.SIGNAL + "\\d+ .*");
  }

  private ChildJvm.Builder builder(Site site, String uri, String namespace, Path json) {
    return ChildJvm.of(Worker.class)
        .classPath(classPath.toArray(Path[]::new))
        .environment(Backend.URI_VARIABLE, uri)
        .flags(Defaults.jvmFlags().toArray(String[]::new))
        .flags(
            "-Djava.io.tmpdir=" + scratch,
            "-D" + Backend.NAMESPACE_PROPERTY + "=" + namespace,
            "-D" + Worker.DEADLINE_PROPERTY + "=" + deadline)
        .flags(properties.toArray(String[]::new))
        .args(site.label, pace, json)
        .patience(Duration.ofMinutes(30));
  }

  private List<String> tuning(Workload workload) {
    if (pace == Pace.SMOKE && !workload.isBulk()) {
      return List.of(
          "-Xmx1g",
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-Djmh.blackhole.autoDetect=false");
    }
    List<String> flags = new ArrayList<>(Defaults.heapFlags(workload.benchmark()));
    // What JMH gives its own forks, to keep the JIT from dropping or merging the measured calls.
    CompilerHints.addCompilerHints(flags);
    return flags;
  }

  private void follow(ChildJvm worker) {
    while (true) {
      String line = worker.awaitLine(each -> each.startsWith(Worker.SIGNAL));
      String signal = line.substring(Worker.SIGNAL.length());
      if (isProgress(line)) {
        String[] parts = signal.split(" ", 2);
        progress.step(Integer.parseInt(parts[0]), parts[1]);
        continue;
      }
      worker.awaitExit();
      if (signal.equals(Worker.DONE)) {
        return;
      }
      throw new IllegalStateException(signal.substring(Worker.FAILED.length()));
    }
  }

  /** A new JVM does it, because in the old one writes could still be under way. */
  private void sweep(ChildJvm.Builder builder, String namespace) {
    progress.say("Removing the namespace " + namespace);
    try (ChildJvm sweeper = builder.start()) {
      follow(sweeper);
    } catch (IllegalStateException e) {
      progress.say("The data in " + namespace + " could not be removed: " + e.getMessage());
    }
  }

  /** Asks the worker that measures, and any later one, to end. */
  void stop() {
    stopped = true;
    ChildJvm worker = measuring;
    if (worker != null) {
      ProcessHandle.of(worker.pid()).ifPresent(ProcessHandle::destroy);
    }
  }

  boolean isStopped() {
    return stopped;
  }
}
