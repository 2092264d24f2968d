package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.uri;

import dev.chord.spi.Store;
import dev.chord.tck.StoreContract;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class ChronicleContractTest extends StoreContract {
  private static Path file;

  /** Spares each test the forcing of the file to disk. Other tests close and reopen files. */
  private static Store keepsTheFileOpen;

  @BeforeAll
  static void createTheFile(@TempDir Path folder) {
    file = folder.resolve("contexts");
    keepsTheFileOpen = ChronicleStore.open(uri(file, ""));
  }

  @AfterAll
  static void closeTheFile() {
    keepsTheFileOpen.close();
  }

  @Override
  protected Store open(String namespace) {
    return ChronicleStore.open(uri(file, "namespace=" + namespace));
  }
}
