package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.fge.jsonpatch.JsonPatch;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.DeltaFormatters;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Trees;
import dev.chord.spi.Store;
import dev.chord.store.memory.MemoryStores;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class SyncPropertiesTest {
  private static final ObjectMapper JACKSON =
      new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  record Step(String kind, Map<String, Object> data) {}

  @Provide
  Arbitrary<Map<String, Object>> trees() {
    return Trees.objects(4);
  }

  @Provide
  Arbitrary<List<Step>> histories() {
    Arbitrary<String> kinds =
        Arbitraries.of("set", "set", "update", "update", "update", "mergePatch", "recreate");
    return Combinators.combine(kinds, Trees.objects(3))
        .as(Step::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(25);
  }

  @Property(tries = 300, seed = "1")
  void anAnswerFromAnyEarlierRevisionGivesTheHead(
      @ForAll("histories") List<Step> steps,
      @ForAll boolean bytes,
      @ForAll @IntRange(max = 30) int threshold) {
    Store store = bytes ? new ByteStore() : MemoryStores.create();
    try (Chord writer = Chord.builder().store(store).deltaThreshold(threshold).build();
        Chord reader = Chord.builder().store(store).deltaThreshold(threshold).build()) {
      List<Context> seen = new ArrayList<>(List.of(writer.set("c", Map.of()).context()));
      Map<String, Object> model = Map.of();
      int born = 0;
      for (Step step : steps) {
        model = expected(model, step);
        born = step.kind().equals("recreate") ? seen.size() : born;
        seen.add(write(writer, step));
      }
      Context head = reader.get("c").orElseThrow();
      assertThat(head.data()).isEqualTo(model);
      for (int i = 0; i < seen.size(); i++) {
        long lag = head.version() - seen.get(i).version();
        Class<?> kind =
            i < born || lag > threshold
                ? Sync.Full.class
                : lag == 0 ? Sync.Unchanged.class : Sync.Changed.class;
        Sync answer = reader.sync("c", seen.get(i).revision());
        assertThat(answer).isInstanceOf(kind);
        assertLeadsTo(head, seen.get(i), answer);
      }
    }
  }

  private static void assertLeadsTo(Context head, Context held, Sync answer) {
    Replica direct = new Replica(held.revision(), copy(held).data());
    Replica remote = new Replica(held.revision(), copy(held).data());
    direct.apply(answer);
    remote.apply(Json.write(answer));
    for (Replica replica : List.of(direct, remote)) {
      assertThat(Json.write(replica.data())).isEqualTo(Json.write(head.data()));
      assertThat(replica.revision()).contains(head.revision());
    }
    if (answer instanceof Sync.Changed changed) {
      assertThat(changed.delta().changes())
          .isEqualTo(Delta.between(copy(held), copy(head)).changes());
    }
  }

  private static Context copy(Context context) {
    return Context.of("c", context.version(), Json.parseObject(Json.write(context.data())));
  }

  private static Context write(Chord chord, Step step) {
    if (step.kind().equals("recreate")) {
      chord.delete("c");
    }
    return switch (step.kind()) {
      case "update" -> chord.update("c", step.data()).context();
      case "mergePatch" -> chord.mergePatch("c", Json.write(step.data())).context();
      default -> chord.set("c", step.data()).context();
    };
  }

  private static Map<String, Object> expected(Map<String, Object> model, Step step) {
    return switch (step.kind()) {
      case "update" -> merged(model, step.data(), false);
      case "mergePatch" -> merged(model, step.data(), true);
      default -> step.data();
    };
  }

  private static Map<String, Object> merged(Object target, Map<?, ?> patch, boolean nullRemoves) {
    Map<String, Object> result = new HashMap<>();
    if (target instanceof Map<?, ?> old) {
      old.forEach((key, value) -> result.put((String) key, value));
    }
    patch.forEach(
        (name, value) -> {
          String key = (String) name;
          if (value == null && nullRemoves) {
            result.remove(key);
          } else {
            result.put(
                key,
                value instanceof Map<?, ?> in ? merged(result.get(key), in, nullRemoves) : value);
          }
        });
    return result;
  }

  @Property(tries = 600, seed = "2")
  void aDeltaInvertsAndAnIndependentLibraryAppliesIt(
      @ForAll("trees") Map<String, Object> before, @ForAll("trees") Map<String, Object> after)
      throws Exception {
    Delta delta = Delta.between(Context.of("c", 1, before), Context.of("c", 2, after));
    assertThat(delta.isEmpty()).isEqualTo(before.equals(after));
    // The extra key keeps applyTo from knowing the result without applying the changes.
    assertThat(delta.applyTo(marked(before))).isEqualTo(marked(after));
    assertThat(delta.inverse().applyTo(marked(after))).isEqualTo(marked(before));
    JsonPatch patch = JsonPatch.fromJson(node(DeltaFormatters.jsonPatch().format(delta)));
    assertThat(patch.apply(node(before))).isEqualTo(node(after));
  }

  @Property(tries = 600, seed = "3")
  void aMergePatchIsRightOrRefused(
      @ForAll("trees") Map<String, Object> before, @ForAll("trees") Map<String, Object> after) {
    Delta delta = Delta.between(Context.of("c", 1, before), Context.of("c", 2, after));
    try {
      assertThat(merged(before, DeltaFormatters.mergePatch().format(delta), true)).isEqualTo(after);
    } catch (InvalidInputException refused) {
      assertThat(merged(Map.of(), after, true)).as("it has a null member").isNotEqualTo(after);
    }
  }

  private static Map<String, Object> marked(Map<String, Object> data) {
    Map<String, Object> copy = new HashMap<>(data);
    copy.put("extra", 1);
    return copy;
  }

  private static JsonNode node(Object value) throws Exception {
    return JACKSON.readTree(Json.write(value));
  }
}
