package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.LATER;
import static dev.chord.store.chronicle.Support.assertHolds;
import static dev.chord.store.chronicle.Support.replace;
import static dev.chord.store.chronicle.Support.uri;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.CorruptDataException;
import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import dev.chord.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import net.openhft.chronicle.map.ChronicleMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ChronicleFileTest {
  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = folder.resolve("contexts");
  }

  private ChronicleStore open(String options) {
    return ChronicleStore.open(uri(file, options));
  }

  private Entry createWithOneContext(String options, int size) {
    try (ChronicleStore store = open(options)) {
      return replace(store, "a", null, size);
    }
  }

  private void assertRefusedAndUntouched(String cause) throws IOException {
    byte[] before = Files.readAllBytes(file);
    assertThatThrownBy(() -> open(""))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(cause);
    assertThat(Arrays.equals(Files.readAllBytes(file), before)).isTrue();
  }

  @Test
  void aFileKeepsItsContextsSizeAndUsage() {
    file = folder.resolve("new folder/é/contexts");
    Entry head;
    long used;
    try (ChronicleStore store = open("size=2MB")) {
      head = replace(store, "a", null, 100_000);
      used = store.usedBytes();
    }
    try (ChronicleStore store = open("")) {
      assertHolds(store, "a", head);
      assertThat(store.usedBytes()).isEqualTo(used);
      assertThat(store.sizeBytes()).isEqualTo(2 << 20);
    }
  }

  @Test
  void anInterruptedThreadCanFlushAndCloseAFile() throws IOException {
    Entry head;
    try (ChronicleStore store = open("size=1MB")) {
      head = replace(store, "a", null, 10);
      Thread.currentThread().interrupt();
      store.flush();
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(Trailer.read(file).clean()).isTrue();
    try (ChronicleStore store = open("")) {
      assertHolds(store, "a", head);
    }
  }

  @Test
  void anEmptyFileBecomesAStore() throws IOException {
    Files.createFile(file);
    Entry head = createWithOneContext("size=1MB", 10);
    try (ChronicleStore store = open("")) {
      assertHolds(store, "a", head);
    }
  }

  @Test
  void aCopyTakenAfterAFlushIsRecovered() throws IOException {
    Path copy = folder.resolve("copy");
    try (ChronicleStore store = open("size=2MB")) {
      Entry head = replace(store, "a", null, 100_000);
      store.flush();
      Files.copy(file, copy);

      assertThat(Trailer.read(copy).clean()).isFalse();
      try (ChronicleStore recovered = ChronicleStore.open(uri(copy, ""))) {
        assertHolds(recovered, "a", head);
        assertThat(recovered.usedBytes()).isEqualTo(store.usedBytes());
      }
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void storesOfOneProcessShareAFileUnderAnyNameAndNamespacesStayApart() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), file);
    try (ChronicleStore apart = ChronicleStore.open(uri(link, "size=1MB&namespace=defaul"));
        ChronicleStore same = open("")) {
      Entry head;
      try (ChronicleStore first = open("")) {
        head = replace(first, "a", null, 5000);
      }
      Entry own = replace(apart, "ta", null, 5000);

      assertHolds(apart, "a");
      assertThat(apart.collectGarbage()).isZero();
      assertThat(same.collectGarbage()).isZero();
      assertHolds(same, "a", head);
      assertHolds(apart, "ta", own);
      assertThat(same.scan("")).toIterable().containsExactly("a");
      assertThatThrownBy(() -> open("size=2MB")).hasMessageContaining("while it is open");
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void anotherSizeResizesTheFileAndKeepsItsPermissions() throws IOException {
    Entry head = createWithOneContext("size=2MB", 1_500_000);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));

    try (ChronicleStore store = open("size=5MB")) {
      assertHolds(store, "a", head);
      assertHolds(store, "b", replace(store, "b", null, 1_500_000));
    }
    assertThatThrownBy(() -> open("size=2MB")).hasMessageContaining("Cannot shrink");
    try (ChronicleStore store = open("size=4MB")) {
      assertHolds(store, "a", head);
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("contexts", "contexts.lock");
  }

  @Test
  void aSecondProcessIsRefusedEvenIfTheLockFileIsDeleted() throws IOException {
    Entry head = createWithOneContext("size=1MB", 10);
    try (ChildJvm holder = Support.child(Holder.class).args(uri(file, "")).start()) {
      holder.awaitLine("The store is open");

      assertRefusedAndUntouched("in use by another process");
      Files.delete(folder.resolve("contexts.lock"));
      assertRefusedAndUntouched("in use by another process");
    }
    try (ChronicleStore store = open("")) {
      assertHolds(store, "a", head);
    }
  }

  @Test
  void aFileThatIsNotChordsIsRefusedAndGetsNothingBesideIt() throws IOException {
    Files.writeString(file, "Notes that someone wants to keep\n".repeat(10_000));
    assertRefusedAndUntouched("is not a Chord store");

    Files.delete(file);
    JvmSetup.prepare();
    ChronicleMap.of(Long.class, Long.class)
        .entries(10_000)
        .createPersistedTo(file.toFile())
        .close();
    assertRefusedAndUntouched("is not a Chord store");

    assertThat(folder.toFile().list()).containsExactly("contexts");
    assertThatThrownBy(() -> ChronicleStore.open(uri(folder, ""))).hasMessageContaining("regular");
  }

  @Test
  void aFileThatIsCutShortDamagedOrOfALaterFormatIsRefused() throws IOException {
    createWithOneContext("size=1MB", 10);
    byte[] good = Files.readAllBytes(file);

    Files.write(file, Arrays.copyOf(good, good.length / 2));
    assertRefusedAndUntouched("cut short");
    Files.write(file, changed(good, good.length - Trailer.BYTES + 8));
    assertRefusedAndUntouched("has format 2");
    Files.write(file, changed(good, good.length - 6));
    assertRefusedAndUntouched("is damaged");
    Files.write(file, changed(good, 100));
    assertRefusedAndUntouched("checksum");
  }

  @Test
  void aDamagedHeadIsAnErrorAlsoAfterARecovery() throws IOException {
    Entry head;
    byte[] unclosed;
    try (ChronicleStore store = open("size=1MB")) {
      head = replace(store, "a", null, 100);
      unclosed = Files.readAllBytes(file);
    }
    int at = new String(unclosed, ISO_8859_1).indexOf(new String(head.bytes(), ISO_8859_1));
    Files.write(file, changed(unclosed, at + 50));

    try (ChronicleStore store = open("")) {
      assertThatThrownBy(() -> store.read("a", null, LATER))
          .isInstanceOf(CorruptDataException.class);
      store.purge("a", LATER);
      assertThat(store.usedBytes()).isZero();
    }
  }

  @Test
  void aRecoveryReportsARecordWithADamagedKeyAndKeepsTheOthers() throws IOException {
    Entry head;
    byte[] unclosed;
    try (ChronicleStore store = open("size=1MB")) {
      head = replace(store, "a", null, 100);
      replace(store, "unlucky", null, 100);
      unclosed = Files.readAllBytes(file);
    }
    int at = new String(unclosed, ISO_8859_1).lastIndexOf("unlucky");
    Files.write(file, changed(unclosed, at));

    try (ChildJvm holder = Support.child(Holder.class).args(uri(file, "")).start()) {
      assertThat(holder.awaitLine("unreadable records")).contains("had 1 ");
    }
    try (ChronicleStore store = open("")) {
      assertHolds(store, "a", head);
    }
  }

  private static byte[] changed(byte[] bytes, int at) {
    byte[] copy = bytes.clone();
    copy[at]++;
    return copy;
  }

  @Test
  void missingJvmOptionsGetOneMessageWhoseOptionsWork() throws IOException {
    String options;
    try (ChildJvm bare = ChildJvm.of(Holder.class).args(uri(file, "size=1MB")).start()) {
      bare.awaitLine("StoreException: The Chronicle store needs JVM options");
      options = bare.awaitLine("--add-");
    }
    assertThat(folder).isEmptyDirectory();
    assertThat(Files.readAllLines(Support.JVM_ARGS)).containsAll(List.of(options.split(" ")));

    for (boolean recovers : List.of(false, true)) {
      try (ChildJvm pasted =
          ChildJvm.of(Holder.class)
              .flags(Support.SHORT_LIVED.toArray(String[]::new))
              .flags(options.split(" "))
              .args(uri(file, "size=1MB"))
              .start()) {
        pasted.awaitLine("The store is open");
        assertThat(pasted.lines().stream().anyMatch(line -> line.contains("Recovering")))
            .isEqualTo(recovers);
      }
    }
  }

  static final class Holder {
    public static void main(String[] args) throws IOException {
      try (ChronicleStore store = ChronicleStore.open(args[0])) {
        store.flush();
        System.out.println("The store is open");
        System.in.read();
      }
    }
  }
}
