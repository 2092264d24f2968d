package kit;

import dev.chord.spi.Store;
import dev.chord.store.chronicle.ChronicleStore;
import dev.chord.tck.StoreContract;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class ChronicleTest extends StoreContract {
  private static String uri;
  private static Store keepsTheFileOpen;

  @BeforeAll
  static void start(@TempDir Path folder) {
    uri = "chronicle:" + folder.resolve("contexts").toUri().getRawPath();
    keepsTheFileOpen = ChronicleStore.open(uri);
  }

  @AfterAll
  static void stop() {
    keepsTheFileOpen.close();
  }

  @Override
  protected Store open(String namespace) {
    return ChronicleStore.open(uri + "?namespace=" + namespace);
  }
}
