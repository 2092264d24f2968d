package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.ContextMap;
import dev.chord.api.Context;
import dev.chord.api.KeyNotFoundException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

/** Map views of one context on two instances behave as one concurrent map. */
abstract class MapViewTests extends ChordTopic {
  MapViewTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void eachCallMakesAtMostOneVersionAndSeesTheOtherInstance() {
    ContextMap<Integer> here = chord().asMap("a", "/agent/scores", Integer.class);
    ContextMap<Integer> there = other().asMap("a", "/agent/scores", Integer.class);
    assertThat(there).isEmpty();

    here.putAll(Map.of("w", 0, "x", 1, "y", 2, "z", 3));
    assertThat(there.putIfAbsent("x", 9)).isEqualTo(1);
    assertThat(there.replace("x", 1, 5)).isTrue();
    assertThat(here.replace("x", 1, 6)).isFalse();
    assertThat(here.updateOrThrow("x", value -> value * 2)).isEqualTo(10);
    assertThat(there.split(List.of("y", "z", "none"))).isEqualTo(Map.of("y", 2, "z", 3));
    assertThatThrownBy(() -> here.getOrThrow("y")).isInstanceOf(KeyNotFoundException.class);
    assertThat(here.removeAll(List.of("w", "y"))).isEqualTo(1);
    assertThat(there.increment("count", 2, 40)).isEqualTo(42);

    Context head = context(chord(), "a");
    assertThat(head.data()).isEqualTo(json("{'agent':{'scores':{'count':42,'x':10}}}"));
    assertThat(head.version()).isEqualTo(6);
  }

  @Test
  void racingCallsAreAtomic() throws Exception {
    Map<String, Integer> owners = new ConcurrentHashMap<>();

    Race.run(
        4,
        thread -> {
          ContextMap<Integer> map = chordOf(thread).asMap("a", Integer.class);
          for (int i = 0; i < 10; i++) {
            map.merge("merged", 1, Integer::sum);
            map.increment("counted", 2);
            if (map.putIfAbsent("key" + i, thread) == null) {
              assertThat(owners.put("key" + i, thread)).as("an earlier owner").isNull();
            }
          }
        });

    assertThat(context(newcomer(), "a").data())
        .hasSize(12)
        .containsAllEntriesOf(owners)
        .containsAllEntriesOf(Map.of("merged", 40, "counted", 80));
    assertThat(owners).hasSize(10);
  }
}
