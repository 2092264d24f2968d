package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.OverloadedException;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LanesTest extends Fixture {
  private final Lanes lanes = new Lanes(3);

  private static Request<String> request() {
    return new Request<>(draft -> "done");
  }

  private Caller<List<? extends Request<?>>> waiter(Request<?> request, boolean alone) {
    return Caller.parked(
        () -> {
          Lanes.Turn turn = lanes.enter("c", List.of(request), alone, Deadline.after(PATIENCE));
          if (turn == null) {
            return null;
          }
          turn.leave();
          return turn.batch();
        });
  }

  @Test
  void aContextHasOneTurnAtATime() {
    Lanes.Turn turn = lanes.tryEnter("c");
    assertThat(lanes.isBusy("c")).isTrue();
    assertThat(lanes.tryEnter("c")).isNull();
    assertThat(lanes.tryEnter("d")).isNotNull();
    assertThatThrownBy(() -> lanes.enter("c", List.of(), true, Deadline.after(PATIENCE)))
        .hasMessageContaining("cannot write to that context");
    turn.leave();
    assertThat(lanes.isBusy("c")).isFalse();
    assertThat(lanes.tryEnter("c")).isNotNull();
  }

  @Test
  void theLastWaiterLeadsTheOthersButNotOneThatComesAlone() throws Exception {
    Lanes.Turn turn = lanes.tryEnter("c");
    List<Request<String>> requests = List.of(request(), request(), request());
    var first = waiter(requests.get(0), false);
    var second = waiter(requests.get(1), false);
    var alone = waiter(requests.get(2), true);
    turn.leave();
    assertThat(first.result()).isNull();
    assertThat(second.result()).isEqualTo(requests.subList(0, 2));
    assertThat(alone.result()).isEqualTo(requests.subList(2, 3));
  }

  @Test
  void aWaiterGivesUpAtItsDeadlineOrWhenTooManyWait() throws Exception {
    Lanes.Turn turn = Caller.start(() -> lanes.tryEnter("c")).result();
    assertThatThrownBy(
            () -> lanes.enter("c", List.of(request()), false, Deadline.after(Duration.ofMillis(1))))
        .isInstanceOf(OverloadedException.class)
        .hasMessageContaining("timed out");
    var waiters = IntStream.range(0, 3).mapToObj(i -> waiter(request(), false)).toList();
    assertThatThrownBy(() -> lanes.enter("c", List.of(request()), false, Deadline.after(PATIENCE)))
        .isInstanceOf(OverloadedException.class)
        .hasMessageContaining("3 writes");
    turn.leave();
    assertThat(waiters.get(2).result()).hasSize(3);
  }
}
