package dev.chord.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Commit;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SnapshotTest extends Fixture {

  @Test
  void seriesThatAreSetAnewAreReplacedAndKeepTheirHistoryAcrossSnapshots() {
    ByteStore store = new ByteStore();
    Chord chord = open(store);
    Random random = new Random(1);
    List<Commit> commits = new ArrayList<>();
    for (int tick = 0; tick < 130; tick++) {
      Map<String, Object> series = new HashMap<>();
      for (int i = 0; i < 8; i++) {
        series.put("s" + i, random.ints(1200, 0, 1000).boxed().toList());
      }
      commits.add(chord.set("c", series));
    }

    Chord other = open(store);
    for (Commit commit : commits.subList(80, 130)) {
      assertThat(commit.delta().changes().size()).isEqualTo(8);
      assertThat(other.get("c", commit.context().version())).contains(commit.context());
    }
  }
}
