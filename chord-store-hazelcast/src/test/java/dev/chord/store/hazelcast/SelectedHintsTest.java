package dev.chord.store.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Store;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SelectedHintsTest implements HintListener {
  private final Set<String> heard = ConcurrentHashMap.newKeySet();

  @Override
  public void changed(String id) {
    heard.add(id);
  }

  @Override
  public void missed() {}

  private void awaitHints(List<String> ids) {
    await().atMost(Shared.PATIENCE).until(() -> heard.containsAll(ids));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theMembersSendOnlyTheSelectedEventsAlsoAfterAMerge(boolean client) {
    HazelcastInstance instance = client ? Shared.stockClient() : Shared.loneMember();
    try (Store store = HazelcastStore.using(instance).namespace(Shared.namespace()).open();
        Chord writer = Shared.chord().store(store).build();
        HintSelection selection = store.listenToSome(this, Shared.deadline())) {
      List<String> many = IntStream.range(0, 2500).mapToObj(i -> "many" + i).toList();
      many.forEach(selection::add);
      awaitHints(many);
      for (String id : List.of("a", "{b}1", "dropped")) {
        selection.add(id);
        awaitHints(List.of(id));
      }
      selection.remove("dropped");

      // The ids of one tag share a partition, whose events come in order.
      List<String> selected = List.of("a", "{b}1", "many7", "many2499");
      await()
          .atMost(Shared.PATIENCE)
          .untilAsserted(
              () -> {
                heard.clear();
                Map<String, Object> data = Map.of("n", System.nanoTime());
                List.of("dropped", "{b}2", "{a}").forEach(id -> writer.set(id, data));
                selected.forEach(id -> writer.set(id, data));
                awaitHints(selected);
                assertThat(heard).hasSameSizeAs(selected);
              });
      assertThat(heard).doesNotContain("{b}2", "{a}");
    }
  }
}
