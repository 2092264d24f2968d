package dev.chord.bench.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.runner.RunnerException;

class RepeatsTest {

  @Test
  void noisyCasesTakeTurnsUntilTheyAreSteadyOrTheTimeIsUp() throws RunnerException {
    Map<String, Integer> needed = Map.of("hopeless", 99, "steady", 0, "noisy", 2);
    List<String> rounds = new ArrayList<>();

    Repeats.whileNoisy(
        List.of("hopeless", "steady", "noisy"),
        each -> Collections.frequency(rounds, each) < needed.get(each),
        () -> rounds.size() < 6,
        rounds::add);

    assertThat(rounds)
        .containsExactly("hopeless", "noisy", "hopeless", "noisy", "hopeless", "hopeless");
  }
}
