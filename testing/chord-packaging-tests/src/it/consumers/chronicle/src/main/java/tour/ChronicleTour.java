package tour;

import static common.Checks.check;
import static common.Checks.fails;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.store.chronicle.ChronicleStore;
import dev.chord.store.chronicle.ChronicleStoreProvider;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Opens the file that the argument names, and opens it and its backup again. */
public class ChronicleTour {
  public static void main(String[] args) {
    String uri = "chronicle:" + args[0];
    Context written;
    ChronicleStore store = ChronicleStore.open(uri + "?size=1MB");
    try (store;
        Chord chord = Chord.builder().store(store).build()) {
      long before = store.usedBytes();
      written = chord.set("room", Map.of("topic", "Launch")).context();
      store.flush();
      store.backup(Path.of(args[0] + ".backup"));
      check(store.usedBytes() > before && store.sizeBytes() == 1 << 20);
    }
    fails(StoreException.class, store::flush);

    Deadline deadline = Deadline.after(Duration.ofMinutes(1));
    try (Store again = new ChronicleStoreProvider().open(StoreUri.parse(uri), deadline);
        Chord chord = Chord.builder().store(again).build()) {
      check(chord.get("room").orElseThrow().equals(written));
    }
    try (Chord restored = Chord.open(uri + ".backup")) {
      check(restored.get("room").orElseThrow().equals(written));
    }
    System.out.println("The tour is complete");
  }
}
