package dev.chord.bench;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The settings of a plain JMH run. One JMH thread drives each benchmark. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 8, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
    value = 1,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"},
    jvmArgsPrepend = {
      // Chronicle needs these.
      "--add-exports=java.base/sun.nio.ch=ALL-UNNAMED",
      "--add-opens=java.base/java.lang=ALL-UNNAMED",
      "--add-opens=java.base/java.lang.reflect=ALL-UNNAMED",
      "--add-exports=jdk.compiler/com.sun.tools.javac.file=ALL-UNNAMED",
      "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
      "--enable-native-access=ALL-UNNAMED",
      // On few cores the JVM has one optimising compiler, which the pool's threads starve.
      "-XX:CICompilerCount=6",
      // A full collection then leaves no dead objects, so the heap can be measured.
      "-XX:MarkSweepDeadRatio=0",
      "-Dchronicle.analytics.disable=true",
      "-Dhazelcast.phone.home.enabled=false",
      "-Dhazelcast.logging.type=none"
    })
public abstract class Defaults {

  /** Returns the options that every measuring JVM needs. */
  public static List<String> jvmFlags() {
    return List.of(Defaults.class.getAnnotation(Fork.class).jvmArgsPrepend());
  }

  /** Returns the options that size the heap for a benchmark. */
  public static List<String> heapFlags(Class<? extends Defaults> benchmark) {
    return List.of(benchmark.getAnnotation(Fork.class).jvmArgs());
  }
}
