package dev.chord.bench.run;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.openjdk.jmh.runner.RunnerException;

/** Gives noisy cases more rounds, in turns, so that a hopeless one does not take all the time. */
final class Repeats {
  private Repeats() {}

  interface Round<T> {
    void measure(T what) throws RunnerException;
  }

  static <T> void whileNoisy(
      List<T> cases, Predicate<T> noisy, BooleanSupplier timeLeft, Round<T> round)
      throws RunnerException {
    Queue<T> waiting = new ArrayDeque<>(cases);
    while (!waiting.isEmpty() && timeLeft.getAsBoolean()) {
      T next = waiting.remove();
      if (noisy.test(next)) {
        round.measure(next);
        waiting.add(next);
      }
    }
  }
}
