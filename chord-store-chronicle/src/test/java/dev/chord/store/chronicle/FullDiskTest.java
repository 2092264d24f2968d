package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.assertHolds;
import static dev.chord.store.chronicle.Support.replace;
import static dev.chord.store.chronicle.Support.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.chord.Chord;
import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import dev.chord.testbed.ChildJvm;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Each test mounts a small file system of its own, with a sparse copy of a store on it. */
@EnabledOnOs(OS.LINUX)
class FullDiskTest {
  @TempDir Path folder;
  private Path disk;
  private Path file;
  private boolean mounted;
  private Entry head;

  private static boolean run(Object... command) throws InterruptedException {
    String[] words = Stream.of(command).map(Object::toString).toArray(String[]::new);
    try {
      return new ProcessBuilder(words).start().waitFor() == 0;
    } catch (IOException noSuchCommand) {
      return false;
    }
  }

  @BeforeEach
  void restoreASparseCopy() throws Exception {
    disk = Files.createDirectory(folder.resolve("disk"));
    mounted = run("mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", disk);
    assumeTrue(mounted, "This user cannot mount a small file system");

    Path original = folder.resolve("original");
    try (ChronicleStore store = ChronicleStore.open(uri(original, "size=4MB"))) {
      head = replace(store, "a", null, 5000);
    }
    file = disk.resolve("contexts");
    assertThat(run("cp", "--sparse=always", original, file)).isTrue();
    assertThat(freeBytes()).isGreaterThan(15 << 20);
  }

  @AfterEach
  void unmount() throws InterruptedException {
    if (mounted) {
      assertThat(run("umount", "--lazy", disk)).isTrue();
    }
  }

  private long freeBytes() throws IOException {
    return Files.getFileStore(disk).getUsableSpace();
  }

  private Path fillTheDisk(long bytesLeft) throws IOException {
    Path filler = disk.resolve("filler");
    try (OutputStream out = Files.newOutputStream(filler)) {
      out.write(new byte[(int) (freeBytes() - bytesLeft)]);
    }
    return filler;
  }

  @Test
  void anOpenStoreNeedsNoMoreDisk() throws IOException {
    Entry large;
    try (ChronicleStore store = ChronicleStore.open(uri(file, ""))) {
      fillTheDisk(0);
      large = replace(store, "large", null, 3 << 20);
    }
    try (ChronicleStore store = ChronicleStore.open(uri(file, ""))) {
      assertHolds(store, "a", head);
      assertHolds(store, "large", large);
    }
  }

  @Test
  void openingIsRefusedIfTheDiskCannotHoldTheWholeFile() throws IOException {
    Path filler = fillTheDisk(1 << 20);

    assertThatThrownBy(() -> ChronicleStore.open(uri(file, "")).close())
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("MB of disk");
    assertThat(freeBytes()).isEqualTo(1 << 20);

    Files.delete(filler);
    try (ChronicleStore store = ChronicleStore.open(uri(file, ""))) {
      assertHolds(store, "a", head);
    }
  }

  @Test
  void withoutDiskForASecondFileDefragmentingAndBackupAreRefusedAndHarmNothing()
      throws IOException {
    try (ChronicleStore store = ChronicleStore.open(uri(file, ""));
        Chord chord = Chord.builder().store(store).timeout(Duration.ofMinutes(2)).build()) {
      int count = 0;
      while (store.usedBytes() < store.sizeBytes() - 1000) {
        chord.set("tiny" + count++, Map.of());
      }
      for (int i = 0; i < count; i += 2) {
        chord.delete("tiny" + i);
      }
      Path filler = fillTheDisk(0);
      Map<String, Object> large = Map.of("text", "x".repeat(1_900_000));

      assertThatThrownBy(() -> chord.set("large", large))
          .hasMessageContainingAll("in pieces", "MB of disk");
      assertThatThrownBy(() -> store.backup(disk.resolve("backup")))
          .hasMessageContaining("MB of disk");
      Files.delete(filler);
      chord.set("large", large);
      assertHolds(store, "a", head);
    }
  }

  @Test
  void theSpaceIsAlsoSecuredWithoutNativeCalls() throws IOException {
    long before = freeBytes();
    try (ChildJvm holder =
        Support.child(ChronicleFileTest.Holder.class)
            .flags("-Djnr.ffi.provider=none")
            .args(uri(file, ""))
            .start()) {
      holder.awaitLine("cannot call the operating system");
      holder.awaitLine("The store is open");
      assertThat(before - freeBytes()).isGreaterThan(Files.size(file) - (1 << 20));
    }
    try (ChronicleStore store = ChronicleStore.open(uri(file, ""))) {
      assertHolds(store, "a", head);
    }
  }
}
