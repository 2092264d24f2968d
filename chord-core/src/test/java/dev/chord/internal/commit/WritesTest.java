package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WritesTest extends Fixture {
  private final Chord chord = open();

  @Test
  void anUpdateKeepsNullReplacesListsAndRemovesByMarker() {
    chord.set("c", json("{'a':{'b':1,'c':2},'l':[1,2]}"));
    chord.update("c", Map.of("a", Map.of("b", Chord.REMOVE), "l", List.of(3)));
    chord.update("c", Map.of("n", Map.of("gone", Chord.REMOVE)));
    chord.update("c", Collections.singletonMap("z", null));
    assertThat(data(chord, "c")).isEqualTo(json("{'a':{'c':2},'l':[3],'n':{},'z':null}"));
    assertThatThrownBy(() -> chord.update("c", Map.of("l", List.of(Map.of("a", Chord.REMOVE)))))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> chord.update("none", Map.of()))
        .isInstanceOf(ContextNotFoundException.class);
  }

  @Test
  void editsByPathCombineIntoOneVersion() {
    Edit edit =
        Edit.put("/a/b", 1)
            .andThen(Edit.append("/l", "x"))
            .andThen(Edit.increment("/n", 0.1))
            .andThen(Edit.increment("/n", 0.2))
            .andThen(Edit.increment("/big", Long.MAX_VALUE))
            .andThen(Edit.increment("/big", 1))
            .andThen(Edit.remove("/not/there"));
    assertThatThrownBy(() -> chord.write("c", edit)).isInstanceOf(ContextNotFoundException.class);
    Context made = chord.write("c", edit.orCreate()).context();
    assertThat(made.version()).isEqualTo(1);
    assertThat(made.data())
        .isEqualTo(json("{'a':{'b':1},'l':['x'],'n':0.3,'big':9223372036854775808}"));
    for (Edit misfit :
        List.of(
            Edit.append("/a", 1),
            Edit.increment("/l", 1),
            Edit.put("/n/x", 1),
            Edit.put("/l/5", 1),
            Edit.put("", 1),
            Edit.remove(""),
            Edit.put("/ok", 1).andThen(Edit.put("no slash", 1)))) {
      assertThatThrownBy(() -> chord.write("c", misfit)).isInstanceOf(InvalidInputException.class);
    }
    assertThat(chord.get("c")).contains(made);
  }

  @Test
  void aVerdictOfNoChangeOrOfAFailedConditionComesFromTheStore() {
    ByteStore store = new ByteStore();
    Chord one = open(store);
    Chord other = open(store);
    one.set("c", Map.of("n", 1));
    other.set("c", Map.of("n", 2));
    assertThat(one.set("c", Map.of("n", 1)).context().version()).isEqualTo(3);
    Commit latest = other.set("c", Map.of("n", 4));
    assertThat(one.write("c", Edit.put("/n", 5).ifRevision(latest.context().revision())).changed())
        .isTrue();
    assertThat(other.patch("c", quoted("[{'op':'test','path':'/n','value':5.0}]")).changed())
        .isFalse();
    assertThatThrownBy(() -> other.write("c", Edit.set(Map.of()).ifAbsent()))
        .isInstanceOf(ConditionFailedException.class);
    one.delete("c");
    assertThat(other.write("c", Edit.set(Map.of()).ifAbsent()).changed()).isTrue();
  }

  @Test
  void historyIsBoundedByCountAgeAndBytes() {
    Chord bounded =
        open(b -> b.deltaThreshold(3).deltaTtl(Duration.ofHours(1)).historyBytes(10_000));
    IntStream.rangeClosed(1, 10).forEach(n -> bounded.set("c", Map.of("n", n)));
    assertThat(bounded.get("c", 7).orElseThrow().data()).isEqualTo(Map.of("n", 7));
    assertThat(bounded.get("c", 6)).isEmpty();
    clock.advance(Duration.ofHours(1));
    assertThat(bounded.sync("c", 9)).isInstanceOf(Sync.Full.class);
    assertThat(bounded.sync("c", 10)).isInstanceOf(Sync.Unchanged.class);
    bounded.update("c", Map.of("a", "x".repeat(6000)));
    assertThat(bounded.sync("c", 10)).isInstanceOf(Sync.Changed.class);
    bounded.update("c", Map.of("b", "x".repeat(6000)));
    assertThat(bounded.sync("c", 10)).isInstanceOf(Sync.Full.class);
    assertThat(bounded.sync("c", 11)).isInstanceOf(Sync.Changed.class);
  }

  @Test
  void aSetSharesWhatItDidNotChangeEvenInAShiftedList() {
    List<Object> items = new ArrayList<>();
    IntStream.range(0, 500).forEach(i -> items.add(Map.of("id", i)));
    List<?> before = (List<?>) chord.set("c", Map.of("l", items)).context().data().get("l");
    items.remove(0);
    List<?> after = (List<?>) chord.set("c", Map.of("l", items)).context().data().get("l");
    assertThat(after.get(100)).isSameAs(before.get(101));
  }

  @Test
  void restoreGivesTheVersionANewStampAndNoHistory() {
    List<Context> exported = new ArrayList<>();
    Chord archived =
        open(b -> b.exporter(exported::add).provider(id -> exported.stream().findFirst()));
    assertThatThrownBy(() -> archived.export("c")).isInstanceOf(ContextNotFoundException.class);
    assertThatThrownBy(() -> archived.restore("c")).isInstanceOf(ContextNotFoundException.class);
    IntStream.rangeClosed(1, 10).forEach(n -> archived.set("c", Map.of("n", n)));
    Context saved = archived.export("c");
    archived.set("c", Map.of("n", 11));

    Context restored = archived.restore("c");
    assertThat(restored.version()).isEqualTo(10);
    assertThat(restored.data()).isEqualTo(Map.of("n", 10));
    assertThat(archived.sync("c", saved.revision())).isEqualTo(new Sync.Full(restored));
    assertThat(archived.get("c", 9)).isEmpty();
    assertThat(archived.set("c", Map.of()).context().version()).isEqualTo(11);
  }

  @Test
  void aMissingOrThrowingCallbackIsAClearErrorThatChangesNothing() {
    assertThatThrownBy(() -> chord.export("c")).hasMessageContaining("no exporter");
    assertThatThrownBy(() -> chord.restore("c")).hasMessageContaining("no provider");
    Chord broken =
        open(
            b ->
                b.exporter(context -> List.of().clear())
                    .provider(id -> Optional.of(Optional.<Context>empty().orElseThrow())));
    Context kept = broken.set("c", Map.of("n", 1)).context();
    assertThatThrownBy(() -> broken.export("c"))
        .isInstanceOf(ChordException.class)
        .hasMessageContaining("exporter failed on 'c'");
    assertThatThrownBy(() -> broken.restore("c")).hasMessageContaining("provider failed on 'c'");
    assertThat(broken.get("c")).contains(kept);
  }

  @Test
  void aStoreIsFoundOrTheErrorSaysWhatToAdd() {
    try (Chord only = Chord.open()) {
      assertThat(only.set("c", Map.of()).context().version()).isEqualTo(1);
    }
    assertThatThrownBy(() -> Chord.open("rediss://:secret@localhost"))
        .hasMessageContainingAll("dev.chord:chord-store-redis", "Installed: memory:")
        .hasMessageNotContaining("secret");
    assertThatThrownBy(() -> Chord.open("memory:?maxContext=1"))
        .hasMessageContainingAll("'maxContext'", "maxContexts");
    System.setProperty("chord.store", "other:");
    try {
      assertThatThrownBy(Chord::open).hasMessageContaining("'other:'");
    } finally {
      System.clearProperty("chord.store");
    }
  }

  @Test
  void closingLeavesAGivenStoreOpen() {
    ByteStore store = new ByteStore();
    Chord first = open(store);
    first.set("c", Map.of());
    first.close();
    assertThatThrownBy(() -> first.get("c")).hasMessageContaining("closed");
    assertThat(open(store).exists("c")).isTrue();
  }
}
