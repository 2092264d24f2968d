package dev.chord.bench.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Json;
import dev.chord.bench.backend.Backend;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ScenarioTest {
  @AutoClose private final Backend backend = Backend.acquire("memory");
  private final Rooms rooms = backend.rooms("chord");

  @Test
  void theRoomIsAbout12Kilobytes() {
    assertThat(Json.write(Room.of(1, 0)).length()).isBetween(11_000, 13_000);
  }

  @Test
  void successiveRoomsDifferInEveryTimestampAndNothingElse() {
    Delta delta =
        Delta.between(Context.of("a", 1, Room.of(1, 0)), Context.of("a", 2, Room.of(1, 1)));

    assertThat(delta.changes())
        .hasSize(1 + Room.PARTICIPANTS + Room.MESSAGES)
        .allMatch(
            change -> change.pointer().toString().matches(".*/(created_at|last_seen|sent_at)"));
  }

  @Test
  void aBatchIsOneSetAnd34UpdatesAnd16Syncs() throws InterruptedException {
    AtomicInteger syncs = new AtomicInteger();
    Scenario scenario = single(replacing("sync", 0, syncs, null));
    long before = rooms.get("room").version();

    scenario.play();

    assertThat(rooms.get("room").version()).isEqualTo(before + 35);
    assertThat(syncs).hasValue(16);
  }

  @Test
  void aWriteLostInAnEarlierBatchFailsTheCheck() throws InterruptedException {
    Scenario scenario =
        single(replacing("update", 7, new AtomicInteger(), () -> Reply.changed(1, List.of())));
    scenario.play();
    scenario.play();

    assertThatThrownBy(scenario::verify)
        .hasMessage("Wrong final state: the version of room is 1069, and should be 1070");
  }

  @Test
  void aWrongWriteFailsTheCheck() throws InterruptedException {
    Supplier<Reply> wrong = () -> rooms.update("room", Map.of("group_name", "another"));
    Scenario scenario = single(replacing("update", 7, new AtomicInteger(), wrong));
    scenario.play();

    assertThatThrownBy(scenario::verify).hasMessageContaining("room differs by");
  }

  @Test
  void aFailedActionFailsTheBatch() {
    Supplier<Reply> failing =
        () -> {
          throw new ArithmeticException("broken");
        };
    Scenario scenario = single(replacing("sync", 3, new AtomicInteger(), failing));

    assertThatThrownBy(scenario::play).hasRootCauseMessage("broken");
  }

  private Scenario single(Rooms subject) {
    return new Scenario(subject, backend.pool(), List.of("room"), 50, false, false);
  }

  /** Counts a method's calls, and answers the one with this number in another way. */
  private Rooms replacing(String name, int number, AtomicInteger calls, Supplier<Reply> instead) {
    return (Rooms)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Rooms.class},
            (proxy, method, args) ->
                method.getName().equals(name) && calls.incrementAndGet() == number
                    ? instead.get()
                    : method.invoke(rooms, args));
  }
}
