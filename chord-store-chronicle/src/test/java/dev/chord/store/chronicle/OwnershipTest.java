package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.uri;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import dev.chord.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Windows lets nobody read a locked file or replace a mapped one. */
@DisabledOnOs(OS.WINDOWS)
class OwnershipTest {
  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = folder.resolve("contexts");
  }

  private void assertASecondProcessIsRefused() {
    try (ChildJvm second =
        Support.child(ChronicleFileTest.Holder.class).args(uri(file, "")).start()) {
      assertThat(second.awaitLine(line -> line.contains("Exception") || line.contains("is open")))
          .contains("in use by another process");
    }
  }

  @Test
  void aSecondProcessIsRefusedAfterTheApplicationCopiedItsOwnFolder() throws IOException {
    Path lock = folder.resolve("contexts.lock");
    try (Chord chord = Chord.open(uri(file, "size=1MB"))) {
      Files.copy(file, folder.resolve("copy"));
      Files.copy(lock, folder.resolve("copy.lock"));

      assertASecondProcessIsRefused();
      Files.delete(lock);
      assertASecondProcessIsRefused();
      chord.set("later", Map.of("n", 1));
    }
    try (Chord chord = Chord.open(uri(file, ""))) {
      assertThat(chord.get("later")).isPresent();
    }
  }

  @Test
  void aBackupSavesTheDataOfADeletedFile() throws IOException {
    Path saved = folder.resolve("saved");
    Entry head;
    try (ChronicleStore store = ChronicleStore.open(uri(file, "size=1MB"))) {
      head = Support.replace(store, "a", null, 5000);
      Files.delete(file);
      store.backup(saved);
    }
    try (ChronicleStore store = ChronicleStore.open(uri(saved, ""))) {
      Support.assertHolds(store, "a", head);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mv", "cp", "rm"})
  void noWriteIsAcknowledgedOnceTheFileIsReplaced(String how) throws Exception {
    Path other = folder.resolve("other");
    try (Chord chord = Chord.open(uri(other, "size=1MB"))) {
      chord.set("restored", Map.of("n", 1));
    }
    byte[] restored = Files.readAllBytes(other);

    try (ChronicleStore store = ChronicleStore.open(uri(file, "size=1MB"));
        Chord chord = Chord.builder().store(store).build()) {
      chord.set("a", Map.of("n", 1));
      switch (how) {
        case "mv" -> Files.move(other, file, ATOMIC_MOVE);
        case "cp" -> Files.write(file, restored, WRITE);
        default -> Files.delete(file);
      }
      // Outlasts the time for which one look at the file is trusted.
      Thread.sleep(1);

      List<Runnable> writes =
          List.of(
              () -> chord.update("a", Map.of("n", 2)),
              () -> chord.set("large", Map.of("text", "x".repeat(9000))),
              () -> chord.contexts().setAll(Map.of("b", Map.of("n", 1), "c", Map.of("n", 1))),
              () -> chord.transaction(List.of("b", "c"), both -> both.set("b", Map.of("n", 1))),
              store::flush,
              () -> ChronicleStore.open(uri(file, "")).close());
      for (Runnable write : writes) {
        assertThatThrownBy(write::run)
            .isInstanceOf(StoreException.class)
            .hasMessageContaining("was replaced");
      }
    }

    if (!how.equals("rm")) {
      assertThat(Arrays.mismatch(Files.readAllBytes(file), restored)).isEqualTo(-1);
    }
  }
}
