package dev.chord.bench.run;

import com.google.common.base.Throwables;
import dev.chord.bench.Workload;
import dev.chord.bench.backend.Backend;
import dev.chord.bench.baseline.Shelves;
import dev.chord.bench.report.Noise;
import dev.chord.spi.StoreUri;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.BenchmarkResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.util.ListStatistics;

/**
 * The JVM that measures one store. A fork for each benchmark would spend nearly all of a short run
 * on the JIT, so here the benchmarks warm up together and then take turns. Chord and the baseline
 * meet the same heap, pool and compiled client code, as the parts of an application would.
 */
public final class Worker {
  /** Begins the lines that are meant for the parent. */
  static final String SIGNAL = "@bench ";

  static final String DONE = "done";
  static final String FAILED = "failed ";

  /** Gives the time, in milliseconds since 1970, after which no noisy case is repeated. */
  static final String DEADLINE_PROPERTY = "chord.bench.deadline";

  private static final int WARM_UP_PASSES = 4;
  private static final int PLANNED_PERCENT = 90;

  private final Pace pace;
  private final List<Step> steps = new ArrayList<>();
  private final Map<Series, RunResult> results = new LinkedHashMap<>();
  private @Nullable Case current;

  /** One call of JMH. */
  private record Step(Case what, Mode mode, int iterations, Duration each, boolean counts) {}

  private record Series(Case what, Mode mode) {}

  private Worker(Pace pace) {
    this.pace = pace;
  }

  /**
   * Takes the store's label, the pace, the file for JMH's JSON, and the workloads. Without any it
   * only removes what an earlier worker with the same namespace left.
   */
  public static void main(String[] args) {
    Worker worker = new Worker(Pace.valueOf(args[1]));
    List<Workload> workloads =
        List.of(args).subList(3, args.length).stream().map(Workload::named).toList();
    try (Backend backend = Backend.acquire(args[0])) {
      if (workloads.isEmpty()) {
        backend.adoptBaseline();
      } else {
        signal("0 opened");
        StoreUri uri = StoreUri.parse(Objects.requireNonNull(System.getenv(Backend.URI_VARIABLE)));
        worker.plan(cases(args[0], workloads, Shelves.existFor(uri)), uri.scheme());
        ResultFormatFactory.getInstance(ResultFormatType.JSON, args[2]).writeOut(worker.measure());
      }
    } catch (Throwable e) {
      System.out.println(Throwables.getStackTraceAsString(e));
      signal(FAILED + (worker.current == null ? "" : worker.current + ": ") + explain(e));
      System.exit(1);
    }
    signal(DONE);
    System.exit(0);
  }

  private static List<Case> cases(String store, List<Workload> workloads, boolean hasBaseline) {
    List<Case> cases = new ArrayList<>();
    for (Workload workload : workloads) {
      if (hasBaseline || !workload.isFloor()) {
        cases.add(new Case(store, workload, "chord"));
      }
      if (hasBaseline && workload.isCompared()) {
        cases.add(new Case(store, workload, "baseline"));
      }
    }
    return cases;
  }

  private void plan(List<Case> cases, String scheme) {
    if (cases.isEmpty()) {
      throw new IllegalArgumentException("A plugin's store has no floor");
    }
    if (cases.get(0).workload().isBulk()) {
      planPasses(cases);
      return;
    }
    Duration slice =
        pace.warmUp(scheme, cases.size()).dividedBy((long) WARM_UP_PASSES * cases.size());
    for (int pass = 0; pace.warmsUp() && pass < WARM_UP_PASSES; pass++) {
      cases.forEach(each -> steps.add(new Step(each, each.workload().mode(), 1, slice, false)));
    }
    for (int round = 0; round < pace.rounds; round++) {
      cases.forEach(each -> steps.add(round(each)));
    }
    // Timing each call would distort the mean of a short one, so its percentiles are taken apart.
    cases.stream()
        .filter(each -> each.workload().mode() == Mode.AverageTime)
        .forEach(each -> steps.add(new Step(each, Mode.SampleTime, 1, pace.iteration, true)));
  }

  /** Bulk jobs warm up on the smaller count. In their order, each leaves what the next needs. */
  private void planPasses(List<Case> cases) {
    for (int pass = 0; pace.warmsUp() && pass < WARM_UP_PASSES; pass++) {
      for (String job : Workload.BULK_JOBS) {
        Case small = new Case(cases.get(0).store(), Workload.named(job + "-20000"), "chord");
        steps.add(new Step(small, Mode.SingleShotTime, 1, pace.iteration, false));
      }
    }
    for (int round = 0; round < Math.max(1, pace.rounds - 1); round++) {
      cases.forEach(
          each -> steps.add(new Step(each, Mode.SingleShotTime, 1, pace.iteration, true)));
    }
  }

  private List<RunResult> measure() throws RunnerException {
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      if (i > 0
          && step.counts()
          && !steps.get(i - 1).counts()
          && step.mode() != Mode.SingleShotTime) {
        warmUpWhileCompiling(steps.subList(0, i), PLANNED_PERCENT * i / steps.size());
      }
      take(
          step,
          PLANNED_PERCENT * i / steps.size() + (step.counts() ? " measuring" : " warming up"));
    }
    long end =
        Math.min(
            Long.getLong(DEADLINE_PROPERTY, 0),
            System.currentTimeMillis() + pace.forNoise().toMillis());
    Repeats.whileNoisy(
        steps.stream()
            .map(Step::what)
            .distinct()
            .filter(each -> !each.workload().isBulk())
            .toList(),
        this::isNoisy,
        () -> System.currentTimeMillis() < end,
        each -> take(round(each), PLANNED_PERCENT + " repeating the noisy"));
    current = null;
    return List.copyOf(results.values());
  }

  /** A compiler that is still at work takes the cores, and leaves slow code to be measured. */
  private void warmUpWhileCompiling(List<Step> warmUp, int percent) throws RunnerException {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    List<Step> pass = warmUp.subList(0, warmUp.size() / WARM_UP_PASSES);
    long end = System.currentTimeMillis() + pace.forNoise().toMillis();
    boolean busy = compiler != null && compiler.isCompilationTimeMonitoringSupported();
    while (busy && System.currentTimeMillis() < end) {
      long start = System.currentTimeMillis();
      long compiled = compiler.getTotalCompilationTime();
      for (Step step : pass) {
        take(step, percent + " warming up");
      }
      busy =
          compiler.getTotalCompilationTime() - compiled > (System.currentTimeMillis() - start) / 5;
    }
  }

  private Step round(Case what) {
    return new Step(what, what.workload().mode(), pace.iterations, pace.iteration, true);
  }

  private void take(Step step, String progress) throws RunnerException {
    current = step.what();
    signal(progress + " " + current);
    // A short first iteration gets the caches back from the case before.
    int warmUps = step.counts() && pace.warmsUp() && !step.what().workload().isBulk() ? 1 : 0;
    RunResult result = step.what().run(step.mode(), warmUps, step.iterations(), step.each());
    if (step.counts()) {
      results.merge(new Series(step.what(), step.mode()), result, Worker::join);
    }
  }

  private boolean isNoisy(Case what) {
    RunResult result =
        Objects.requireNonNull(results.get(new Series(what, what.workload().mode())));
    ListStatistics means = new ListStatistics();
    for (BenchmarkResult round : result.getBenchmarkResults()) {
      round
          .getIterationResults()
          .forEach(each -> means.addValue(each.getPrimaryResult().getScore()));
    }
    return Noise.isTooHigh(Noise.error(means), result.getPrimaryResult().getScore());
  }

  /** Rounds take the place of forks in the JSON. */
  private static RunResult join(RunResult earlier, RunResult later) {
    List<BenchmarkResult> rounds = new ArrayList<>(earlier.getBenchmarkResults());
    rounds.addAll(later.getBenchmarkResults());
    return new RunResult(earlier.getParams(), rounds);
  }

  /** JMH keeps what a benchmark threw as a suppressed exception of its own exception's cause. */
  private static String explain(Throwable failure) {
    Throwable thrown = failure;
    if (failure instanceof RunnerException
        && failure.getCause() != null
        && failure.getCause().getSuppressed().length > 0) {
      thrown = failure.getCause().getSuppressed()[0];
    }
    String text = Objects.requireNonNullElse(thrown.getMessage(), thrown.toString());
    return thrown instanceof IllegalStateException && thrown.getCause() != null
        ? text + ": " + thrown.getCause()
        : text;
  }

  private static void signal(String text) {
    System.out.println(SIGNAL + text.replaceAll("\\R", " "));
  }
}
