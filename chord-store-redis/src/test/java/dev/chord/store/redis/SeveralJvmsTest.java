package dev.chord.store.redis;

import static dev.chord.store.redis.Audience.patient;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class SeveralJvmsTest {
  private static final int THREADS = 8;
  private static final int INCREMENTS = 200;

  @Test
  void threeJvmsOfEightThreadsIncrementOneContextExactly() {
    ChildJvm.Builder incrementer =
        ChildJvm.of(Incrementer.class).flags("-Xmx128m", "-XX:TieredStopAtLevel=1");
    try (RedisServer redis = RedisServer.start();
        Chord chord = patient(redis.uri());
        ChildJvm first = incrementer.args(redis.uri()).start();
        ChildJvm second = incrementer.start();
        ChildJvm third = incrementer.start()) {
      List<ChildJvm> children = List.of(first, second, third);
      chord.set("c", Map.of("n", 0));
      children.forEach(child -> child.awaitLine("ready"));
      children.forEach(child -> child.send("go"));

      long conflicts = 0;
      for (ChildJvm child : children) {
        conflicts += Long.parseLong(child.awaitLine("conflicts ").substring("conflicts ".length()));
        assertThat(child.awaitExit()).isZero();
      }

      Context counter = chord.get("c").orElseThrow();
      assertThat(counter.data()).isEqualTo(Map.of("n", 3 * THREADS * INCREMENTS));
      assertThat(counter.version()).isEqualTo(3 * THREADS * INCREMENTS + 1);
      assertThat(conflicts).as("the JVMs raced").isPositive();
    }
  }

  static final class Incrementer {
    private Incrementer() {}

    public static void main(String[] args) throws Exception {
      ExecutorService threads = Executors.newFixedThreadPool(THREADS);
      try (Chord chord = patient(args[0])) {
        System.out.println("ready");
        if (System.in.read() < 0) {
          return;
        }
        List<Callable<Void>> tasks = new ArrayList<>();
        for (int t = 0; t < THREADS; t++) {
          boolean computes = t % 2 == 0;
          tasks.add(() -> count(chord, computes));
        }
        for (Future<Void> task : threads.invokeAll(tasks)) {
          task.get();
        }
        System.out.println("conflicts " + chord.stats().conflicts());
      } finally {
        threads.shutdownNow();
      }
    }

    private static Void count(Chord chord, boolean computes) {
      for (int i = 0; i < INCREMENTS; i++) {
        if (computes) {
          chord.compute("c", data -> Map.of("n", (Integer) data.get("n") + 1));
        } else {
          Audience.increment(chord, "c");
        }
      }
      return null;
    }
  }
}
