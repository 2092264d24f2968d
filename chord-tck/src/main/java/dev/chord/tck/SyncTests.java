package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Change;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Json;
import dev.chord.api.Pointer;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A client that applies what {@code sync} answers holds the head. */
abstract class SyncTests extends ChordTopic {
  SyncTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void theAnswerDependsOnWhatTheClientHolds() {
    assertThat(other().sync("a")).isEqualTo(new Sync.Missing());
    Context first = increment(chord(), "a");
    Context head = increment(chord(), "a");
    Sync changed = new Sync.Changed(Delta.between(first, head));
    Sync full = new Sync.Full(head);

    assertThat(other().sync("a")).isEqualTo(full);
    assertThat(other().sync("a", 1)).isEqualTo(changed);
    assertThat(other().sync("a", first.revision())).isEqualTo(changed);
    assertThat(other().sync("a", 2)).isEqualTo(new Sync.Unchanged(head.revision()));
    assertThat(other().sync("a", 3)).isEqualTo(full);
    assertThat(other().sync("a", new Revision(1, first.revision().stamp() + 1))).isEqualTo(full);

    chord().delete("a");
    assertThat(other().sync("a", head.revision())).isEqualTo(new Sync.Missing());
  }

  @Test
  void aMergedDeltaIsTheDifferenceFromTheClientsState() {
    Revision held = chord().set("a", Map.of("back", 1)).context().revision();
    chord().set("a", Map.of("brief", true));
    other().set("a", Map.of("back", 2));

    assertThat(newcomer().sync("a", held))
        .isInstanceOfSatisfying(
            Sync.Changed.class,
            answer ->
                assertThat(answer.delta().changes())
                    .containsExactly(
                        new Change(Change.Action.MODIFIED, Pointer.parse("/back"), 1, 2)));
  }

  @Test
  void aContextRecreatedUpToTheSameVersionIsSentWhole() {
    List<Context> old = List.of(increment(chord(), "a"), increment(chord(), "a"));
    other().delete("a");
    other().set("a", Map.of("n", 10));
    Context head = increment(other(), "a");

    for (Context held : old) {
      assertThat(chord().sync("a", held.revision())).isEqualTo(new Sync.Full(head));
    }
  }

  @Test
  void replicasAtAnyLagReachTheHeadThroughRandomWrites() {
    configure(options -> options.deltaThreshold(12));
    Random random = new Random(1);
    Map<Integer, Replica> byLag =
        Map.of(1, new Replica(), 3, new Replica(), 11, new Replica(), 29, new Replica());

    for (int step = 1; step <= 120; step++) {
      if (step % 50 == 0) {
        chord().delete("a");
      }
      Context head = chordOf(random.nextInt(2)).write("a", randomEdit(random).orCreate()).context();
      for (Map.Entry<Integer, Replica> each : byLag.entrySet()) {
        if (step % each.getKey() == 0) {
          Replica replica = each.getValue();
          Chord server = each.getKey() == 11 ? newcomer() : chordOf(step);
          replica.apply(Json.write(server.sync("a", replica.revision().orElse(null))));
          assertAt(replica, head);
        }
      }
    }
  }

  private static Edit randomEdit(Random random) {
    String path = "/users/" + List.of("", "action", "a~1b", "😀", "7").get(random.nextInt(5));
    return switch (random.nextInt(6)) {
      case 0 -> Edit.remove(path);
      case 1 -> Edit.put(path, null);
      case 2 -> Edit.put(path, Map.of("tags", List.of(), "score", random.nextDouble()));
      case 3 -> Edit.put(path, "x".repeat(random.nextInt(600)));
      case 4 -> Edit.put("/list", random.ints(random.nextInt(8), 0, 4).boxed().toList());
      default -> Edit.append("/list", random.nextInt(4));
    };
  }
}
