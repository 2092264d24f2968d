package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.assertHolds;
import static dev.chord.store.chronicle.Support.replace;
import static dev.chord.store.chronicle.Support.uri;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InterruptedResizeTest {
  @TempDir Path folder;
  private Path file;
  private Entry head;

  @BeforeEach
  void createTheFile() {
    file = folder.resolve("contexts");
    try (ChronicleStore store = ChronicleStore.open(uri(file, "size=1MB"))) {
      head = replace(store, "a", null, 100);
    }
  }

  @Test
  void aKillWhileTheRecordsAreReadLeavesAFileThatCanBeResizedAndWritten() throws IOException {
    Path killed = folder.resolve("killed");
    new FileRebuilder(file)
        .resize(2 << 20, (source, target) -> source.keys(0, kind -> copyAsItIsNow(killed)));

    try (ChronicleStore store = ChronicleStore.open(uri(killed, "size=2MB"))) {
      assertHolds(store, "a", head);
      assertHolds(store, "b", replace(store, "b", null, 1_500_000));
    }
  }

  private boolean copyAsItIsNow(Path copy) {
    try {
      return Files.exists(Files.copy(file, copy, REPLACE_EXISTING));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aResizeThatFailsLeavesAFileThatNeedsNoRecovery() throws IOException {
    Trailer before = Trailer.read(file);
    StoreException full = new StoreException("No room");

    assertThatThrownBy(
            () ->
                new FileRebuilder(file)
                    .resize(
                        2 << 20,
                        (source, target) -> {
                          throw full;
                        }))
        .isSameAs(full);

    assertThat(Trailer.read(file)).isEqualTo(before);
  }
}
