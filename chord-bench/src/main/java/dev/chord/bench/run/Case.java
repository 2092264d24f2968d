package dev.chord.bench.run;

import dev.chord.bench.Workload;
import java.time.Duration;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** A workload on one store, done one way. */
record Case(String store, Workload workload, String way) {

  /** Has JMH run it in this JVM. */
  RunResult run(Mode mode, int warmUps, int iterations, Duration each) throws RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include("^" + Pattern.quote(workload.jmhName()) + "$")
            .param("store", store)
            .param("way", way)
            .mode(mode)
            .forks(0)
            .warmupIterations(warmUps)
            .warmupTime(TimeValue.microseconds(each.toNanos() / 2_000))
            .measurementIterations(iterations)
            .measurementTime(TimeValue.microseconds(each.toNanos() / 1_000))
            .syncIterations(false)
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    workload.params().forEach((name, value) -> options.param(name, value));
    return new Runner(options.build()).runSingle();
  }

  @Override
  public String toString() {
    return workload.name() + (workload.isCompared() ? ", " + way : "");
  }
}
