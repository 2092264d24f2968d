package dev.chord.store.chronicle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.StoreException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.openhft.chronicle.map.ChronicleMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Stops each kind of swap at every one of its steps, which random kills cannot promise. */
class HeadSlotsTest {
  private static final Keys KEYS = new Keys("n");

  private ChronicleMap<byte[], byte[]> map;
  private Records records;
  private HeadSlots slots;

  private static final class Killed extends Error {
    private static final long serialVersionUID = 1L;
  }

  @BeforeEach
  void openTheMap() {
    JvmSetup.prepare();
    map = Records.layout(1 << 20).create();
    records = new Records(map, 0);
    slots = new HeadSlots(records);
  }

  @AfterEach
  void closeTheMap() {
    map.close();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  /** Leaves "a" and "b" with heads in different slots, and "c" absent. */
  private void reset() {
    map.clear();
    slots.swap(slots.find(KEYS, "a"), bytes("old"));
    slots.swap(slots.swap(slots.find(KEYS, "b"), bytes("older")), bytes("old"));
  }

  private List<String> heads() {
    return Stream.of("a", "b", "c")
        .map(id -> slots.find(KEYS, id).head)
        .map(head -> head == null ? "-" : new String(head, UTF_8))
        .toList();
  }

  private static void transact(HeadSlots on, byte[] last) {
    on.swapAll(
        1,
        Stream.of("a", "b", "c").map(id -> on.find(KEYS, id)).toList(),
        List.of(bytes("new"), bytes("new"), last));
  }

  private Set<String> outcomesOfAllKills(Consumer<HeadSlots> work) {
    Set<String> outcomes = new HashSet<>();
    boolean killed = true;
    for (int steps = 0; killed; steps++) {
      reset();
      try {
        work.accept(new HeadSlots(new Records(dyingAfter(steps), 0)));
        killed = false;
      } catch (Killed expected) {
        slots.repair();
      }
      int left = map.size();
      List<String> heads = heads();
      assertThat(left)
          .as("a marker and a slot per head, after %d steps", steps)
          .isEqualTo(2 * heads.stream().filter(head -> !head.equals("-")).count());
      outcomes.add(String.join(" ", heads));
    }
    return outcomes;
  }

  @SuppressWarnings("unchecked")
  private ChronicleMap<byte[], byte[]> dyingAfter(int calls) {
    AtomicInteger left = new AtomicInteger(calls);
    return (ChronicleMap<byte[], byte[]>)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ChronicleMap.class},
            (proxy, method, args) -> {
              if (left.decrementAndGet() < 0) {
                throw new Killed();
              }
              return method.invoke(map, args);
            });
  }

  @Test
  void aKilledSwapLeavesTheOldHeadOrTheNew() {
    assertThat(outcomesOfAllKills(on -> on.swap(on.find(KEYS, "a"), bytes("new"))))
        .containsExactlyInAnyOrder("old old -", "new old -");
    assertThat(outcomesOfAllKills(on -> on.swap(on.find(KEYS, "b"), bytes("new"))))
        .containsExactlyInAnyOrder("old old -", "old new -");
    assertThat(outcomesOfAllKills(on -> on.swap(on.find(KEYS, "c"), bytes("new"))))
        .containsExactlyInAnyOrder("old old -", "old old new");
    assertThat(outcomesOfAllKills(on -> on.swap(on.find(KEYS, "a"), null)))
        .containsExactlyInAnyOrder("old old -", "- old -");
  }

  @Test
  void aKilledTransactionLeavesAllOldHeadsOrAllNew() {
    assertThat(outcomesOfAllKills(on -> transact(on, bytes("new"))))
        .containsExactlyInAnyOrder("old old -", "new new new");
  }

  @Test
  void aSegmentWithNoRoomRefusesSwapsWholeAndStillRemoves() {
    reset();
    List<byte[]> filler = new ArrayList<>();
    assertThatThrownBy(
            () -> {
              while (true) {
                byte[] key = KEYS.of(Keys.BLOB, "filler" + filler.size());
                records.insert(key, Records.EMPTY);
                filler.add(key);
              }
            })
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("full");
    filler.subList(0, 10).forEach(records::remove);
    int before = map.size();
    byte[] large = new byte[Records.MAX_VALUE_BYTES];

    assertThatThrownBy(() -> slots.swap(slots.find(KEYS, "a"), large)).hasMessageContaining("full");
    assertThatThrownBy(() -> slots.swap(slots.find(KEYS, "c"), large)).hasMessageContaining("full");
    assertThatThrownBy(() -> transact(slots, large)).hasMessageContaining("full");

    assertThat(map.size()).isEqualTo(before);
    slots.swap(slots.find(KEYS, "b"), null);
    assertThat(heads()).containsExactly("old", "-", "-");
  }
}
