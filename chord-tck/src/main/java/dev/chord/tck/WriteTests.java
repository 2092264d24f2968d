package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Every kind of write, as the writer and as another instance see it. */
abstract class WriteTests extends ChordTopic {
  WriteTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void eachKindOfWriteMakesOneVersionThatAllInstancesSee() {
    assertMakes(1, Edit.set(Map.of()), "{}");
    assertMakes(2, Edit.set(json("{'a':{'b':1,'c':[1]}}")), "{'a':{'b':1,'c':[1]}}");
    assertMakes(3, Edit.update(json("{'a':{'c':[2]},'d':null}")), "{'a':{'b':1,'c':[2]},'d':null}");
    assertMakes(4, Edit.update(Map.of("d", Chord.REMOVE)), "{'a':{'b':1,'c':[2]}}");
    assertMakes(5, Edit.mergePatch(quoted("{'a':{'b':null}}")), "{'a':{'c':[2]}}");
    assertMakes(
        6, Edit.patch(quoted("[{'op':'move','from':'/a/c','path':'/c'}]")), "{'a':{},'c':[2]}");
    assertMakes(7, Edit.compute(data -> json("{'n':" + data.size() + "}")), "{'n':2}");
    assertMakes(8, Edit.put("/x/y", true), "{'n':2,'x':{'y':true}}");
    assertMakes(9, Edit.remove("/x"), "{'n':2}");
    assertMakes(10, Edit.append("/l", "z").andThen(Edit.increment("/n", 5)), "{'l':['z'],'n':7}");
  }

  /** The instances take turns, so that the writer's cache is behind or the reader's is. */
  private void assertMakes(int version, Edit edit, String expected) {
    Map<String, @Nullable Object> before = newcomer().get("a").map(Context::data).orElse(Map.of());
    clock.advance(Duration.ofMillis(1001));

    Commit commit = chordOf(version / 2).write("a", edit);

    assertThat(commit.context().version()).isEqualTo(version);
    assertThat(commit.context().data()).isEqualTo(json(expected));
    assertThat(commit.context().insertedAt()).isEqualTo(clock.instant());
    assertThat(commit.delta().applyTo(before)).isEqualTo(json(expected));
    assertThat(chordOf(version % 3).get("a")).contains(commit.context());
  }

  @Test
  void aWriteThatChangesNothingMakesNoVersion() {
    Context first = chord().set("a", Map.of("n", 5)).context();

    Commit again = other().update("a", Map.of("n", 5L));

    assertThat(again.delta().isEmpty()).isTrue();
    assertThat(again.context()).isEqualTo(first);
    assertThat(chord().get("a")).contains(first);
  }

  @Test
  void noVerdictIsTakenFromAnInstancesOwnCopy() {
    chord().set("a", Map.of("n", 1));

    other().set("a", Map.of("n", 2));
    assertThat(chord().set("a", Map.of("n", 1)).context().version()).isEqualTo(3);

    Revision latest = other().set("a", Map.of("n", 4)).context().revision();
    assertThat(chord().write("a", Edit.put("/n", 5).ifRevision(latest)).changed()).isTrue();

    other().set("a", Map.of("n", 6));
    String testAndAdd = "[{'op':'test','path':'/n','value':6},{'op':'add','path':'/m','value':0}]";
    assertThat(chord().patch("a", quoted(testAndAdd)).context().version()).isEqualTo(7);

    other().delete("a");
    assertThat(chord().write("a", Edit.set(Map.of()).ifAbsent()).context().version()).isEqualTo(1);

    chord().delete("a");
    other().set("a", Map.of());
    assertThat(chord().update("a", Map.of("n", 1)).context().version()).isEqualTo(2);
  }

  @Test
  void aWriteThatFailsChangesNothing() {
    Revision stale = chord().set("a", Map.of("n", 1)).context().revision();
    Context head = increment(other(), "a");
    String addAndTest = "[{'op':'add','path':'/m','value':0},{'op':'test','path':'/n','value':1}]";
    RuntimeException thrown = new IllegalStateException();

    for (Edit edit :
        List.of(
            Edit.put("/n", 0).ifRevision(stale),
            Edit.set(Map.of()).ifAbsent(),
            Edit.patch(quoted(addAndTest)))) {
      assertThatThrownBy(() -> chord().write("a", edit))
          .isInstanceOf(ConditionFailedException.class);
    }
    assertThatThrownBy(() -> chord().delete("a", stale))
        .isInstanceOf(ConditionFailedException.class);
    assertThatThrownBy(
            () ->
                chord()
                    .compute(
                        "a",
                        data -> {
                          throw thrown;
                        }))
        .isSameAs(thrown);
    assertThatThrownBy(() -> chord().update("b", Map.of("n", 1)))
        .isInstanceOf(ContextNotFoundException.class);

    assertThat(other().get("a")).contains(head);
    assertThat(scan(store(), "")).containsOnly("a");
  }

  @Test
  void deleteAndTakeLeaveNothingInTheStore() {
    List<Context> heads = Stream.of("a", "b", "c").map(id -> increment(chord(), id)).toList();

    assertThat(other().delete("a")).isTrue();
    assertThat(other().take("b")).contains(heads.get(1));
    other().delete("c", heads.get(2).revision());

    assertThat(chord().delete("a")).isFalse();
    assertThat(chord().take("b")).isEmpty();
    assertThat(chord().exists("c")).isFalse();
    assertThat(scan(store(), "")).isEmpty();
  }

  @Test
  void aRestoreBringsBackTheVersionWithANewStampAndNoHistory() {
    Map<String, Context> archive = new HashMap<>();
    configure(
        options ->
            options
                .exporter(context -> archive.put(context.id(), context))
                .provider(id -> Optional.ofNullable(archive.get(id))));
    for (int i = 0; i < 10; i++) {
      increment(chord(), "a");
    }
    Context exported = chord().export("a");
    increment(chord(), "a");

    Context restored = other().restore("a");

    assertThat(restored.version()).isEqualTo(10);
    assertThat(restored.data()).isEqualTo(Map.of("n", 10));
    assertThat(chord().sync("a", exported.revision())).isEqualTo(new Sync.Full(restored));
    assertThat(chord().get("a", 9)).isEmpty();
    assertThat(increment(chord(), "a").version()).isEqualTo(11);
  }
}
