package dev.chord.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.ChordObserver;
import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.fixture.Fixture;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ObserverTest extends Fixture {
  private final List<String> events = new ArrayList<>();

  private ChordObserver.Span record(Operation operation, String id) {
    events.add(operation + " " + id);
    return new ChordObserver.Span() {
      @Override
      public void onStop(Duration duration) {
        events.add("stop");
      }

      @Override
      public void onException(Throwable failure, Duration duration) {
        events.add(failure.getClass().getSimpleName());
      }
    };
  }

  @Test
  void eachOperationStartsAndStopsOnce(@TempDir Path folder) {
    Chord chord =
        open(
            builder ->
                builder
                    .observer(this::record)
                    .exporter(context -> {})
                    .provider(id -> Optional.of(Context.of(id, 1, Map.of()))));
    chord.set("c", Map.of());
    chord.update("c", Map.of());
    chord.mergePatch("c", "{}");
    chord.patch("c", "[]");
    chord.compute("c", data -> data);
    chord.write("c", Edit.put("/a", 1));
    chord.get("c");
    chord.exists("c");
    chord.sync("c");
    chord.delete("c");
    chord.take("c");
    chord.restore("c");
    chord.export("c");
    chord.subscribe("c", answer -> {});
    chord.expiry().touch("c");
    chord.transaction(List.of("c"), all -> all.get("c"));
    chord.contexts().getAll(List.of("c"));
    chord.contexts().setAll(Map.of("d", Map.of()));
    chord.contexts().deleteAll(List.of("d"));
    chord.contexts().count();
    assertThat(chord.contexts().ids()).containsExactly("c");
    chord.join("c", "/member", 1);
    chord.cleanup().run();
    chord.dump(folder.resolve("dump"));
    chord.load(folder.resolve("dump"));

    assertThat(events.stream().filter(event -> !event.equals("stop")))
        .containsExactlyInAnyOrderElementsOf(
            Arrays.stream(Operation.values())
                .map(
                    each ->
                        each
                            + (each.compareTo(Operation.TRANSACTION) < 0
                                    || each == Operation.PRESENCE
                                ? " c"
                                : " null"))
                .toList());
    assertThat(events).hasSize(2 * Operation.values().length);
  }

  @Test
  void anErrorFromAnObserverOrAnEvictionsExporterDoesNotFailAnAppliedWrite() {
    ChordObserver.Span span =
        new ChordObserver.Span() {
          @Override
          public void onStop(Duration duration) {
            throw new NoClassDefFoundError("expected by the test");
          }

          @Override
          public void onException(Throwable failure, Duration duration) {}
        };
    Chord chord =
        open(
            builder ->
                builder
                    .store("memory:?maxContexts=1")
                    .observer((operation, id) -> span)
                    .exporter(context -> span.onStop(Duration.ZERO))
                    .exportBeforeRemoval(true));
    assertThat(chord.set("c", Map.of()).context().version()).isEqualTo(1);
    assertThat(chord.set("d", Map.of()).context().version()).isEqualTo(1);
    assertThat(chord.contexts().ids()).containsExactlyInAnyOrder("c", "d");
  }

  @Test
  void failuresAreToldAlsoFromAMailboxAndAnObserverThatThrowsHarmsNothing() {
    ChordObserver broken =
        (operation, id) -> {
          throw new IllegalStateException("expected by the test");
        };
    Chord chord = open(builder -> builder.observer(broken).observer(this::record));
    assertThatThrownBy(() -> chord.update("c", Map.of()))
        .isInstanceOf(ContextNotFoundException.class);
    assertThatThrownBy(chord.mailbox("d").update(Map.of())::join)
        .hasCauseInstanceOf(ContextNotFoundException.class);
    assertThat(events)
        .containsExactly(
            "UPDATE c", "ContextNotFoundException", "UPDATE d", "ContextNotFoundException");
  }
}
