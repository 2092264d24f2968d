package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.LATER;
import static dev.chord.store.chronicle.Support.after;
import static dev.chord.store.chronicle.Support.assertHolds;
import static dev.chord.store.chronicle.Support.replace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import net.openhft.chronicle.core.analytics.AnalyticsFacade;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChronicleStoreTest {

  @ParameterizedTest
  @CsvSource({
    "chronicle://var/data, one slash",
    "chronicle:?size=1k, from 1MB to 4TB",
    "chronicle:?size=9999TB, from 1MB to 4TB",
    "chronicle:?size=big, a size such as",
    "chronicle:?entries=5, its options are namespace and size",
    "chronicle:?namespace=, 1 to 255 bytes",
    "chronicle:/a%00b, no valid path",
    "memory:, begins with 'chronicle:'"
  })
  void aWrongUriIsRefusedWithItsCause(String uri, String cause) {
    assertThatThrownBy(() -> ChronicleStore.open(uri))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void analyticsAreAbsentAndDisabled() {
    ChronicleStore.open("chronicle:?size=1MB").close();

    assertThatThrownBy(() -> Class.forName("net.openhft.chronicle.analytics.Analytics"))
        .isInstanceOf(ClassNotFoundException.class);
    assertThat(System.getProperty("chronicle.analytics.disable")).isEqualTo("true");
    assertThat(AnalyticsFacade.isEnabled()).isFalse();
  }

  @Test
  void storesInMemoryAreIndependent() {
    try (ChronicleStore one = ChronicleStore.open("chronicle:");
        ChronicleStore two = ChronicleStore.open("chronicle:")) {
      assertHolds(one, "a", replace(one, "a", null, 50 << 20));
      assertHolds(two, "a");
      assertThat(one.sizeBytes()).isEqualTo(256 << 20);
    }
  }

  @Test
  void aScanGivesEachIdOnceWhileAllHeadsChangeSlots() {
    try (ChronicleStore store = ChronicleStore.open("chronicle:?size=16MB")) {
      Map<String, Entry> heads = new HashMap<>();
      for (int i = 0; i < 200; i++) {
        heads.put("id" + i, replace(store, "id" + i, null, 10));
      }
      List<String> seen = new ArrayList<>();
      for (Iterator<String> ids = store.scan("id"); ids.hasNext(); ) {
        seen.add(ids.next());
        heads.replaceAll((id, head) -> replace(store, id, head, 10));
      }
      assertThat(seen).containsExactlyInAnyOrderElementsOf(heads.keySet());
    }
  }

  @Test
  void deletingEverythingGivesBackAllTheSpace() {
    try (ChronicleStore store = ChronicleStore.open("chronicle:?size=4MB")) {
      Entry head = replace(store, "a", replace(store, "a", null, 300_000), 100_000);
      assertThat(store.usedBytes()).isBetween(100_000L, 110_000L);

      store.commit(new Write.Delete("a", head.mark()), LATER);
      assertThat(store.usedBytes()).isZero();
    }
  }

  @Test
  void aFullStoreStillConflictsAndTakesWhatLeadsToRoom() {
    try (ChronicleStore store = ChronicleStore.open("chronicle:?size=1MB")) {
      Entry large = replace(store, "a", null, 100_000);
      assertThatThrownBy(
              () -> {
                for (int i = 0; ; i++) {
                  replace(store, "filler" + i, null, 1);
                }
              })
          .hasMessageContaining("is full");

      assertThat(store.commit(new Write.Replace("a", null, after(null, 500)), LATER))
          .isInstanceOf(Outcome.Conflict.class);
      assertThatThrownBy(() -> replace(store, "a", large, 201_000)).hasMessageContaining("is full");
      Entry tiny = after(large, 20);
      assertThat(store.commit(new Write.Append("a", large.mark(), tiny), LATER))
          .isEqualTo(Outcome.DONE);
      assertHolds(store, "a", replace(store, "a", tiny, 90_000));
    }
  }

  @Test
  void anInterruptedThreadHarmsNothingAndKeepsItsStatus() {
    try (ChronicleStore store = ChronicleStore.open("chronicle:?size=1MB")) {
      Thread.currentThread().interrupt();
      try {
        assertHolds(store, "a", replace(store, "a", null, 10_000));
        assertThat(store.scan("")).toIterable().containsExactly("a");
      } finally {
        assertThat(Thread.interrupted()).isTrue();
      }
    }
  }

  @Test
  void closingUnderAWriterEndsItWithAClearError() throws InterruptedException {
    ChronicleStore store = ChronicleStore.open("chronicle:?size=4MB");
    CountDownLatch writing = new CountDownLatch(100);
    CompletableFuture<?> writer =
        CompletableFuture.runAsync(
            () -> {
              for (Entry head = null; ; writing.countDown()) {
                head = replace(store, "a", head, 20_000);
              }
            });
    writing.await();

    store.close();
    store.close();

    assertThatThrownBy(writer::join)
        .cause()
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("closed");
    assertThatThrownBy(store::flush).hasMessageContaining("closed");
  }
}
