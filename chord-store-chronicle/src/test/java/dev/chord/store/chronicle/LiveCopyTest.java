package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.assertHolds;
import static dev.chord.store.chronicle.Support.replace;
import static dev.chord.store.chronicle.Support.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.chord.Chord;
import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import dev.chord.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveCopyTest {
  private static final int CONTEXTS = 500;
  private static final int ROUNDS = Boolean.getBoolean("chord.long") ? 40 : 4;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @TempDir Path folder;

  private String live(boolean inAFile) {
    return inAFile ? uri(folder.resolve("live"), "size=16MB") : "chronicle:?size=16MB";
  }

  /** Gives two contexts at a time their next version, in one transaction. */
  private static final class Writer implements AutoCloseable {
    final AtomicInteger acknowledged = new AtomicInteger();
    private final Chord chord;
    private final CompletableFuture<?> running;
    private volatile boolean stopped;

    Writer(ChronicleStore store) {
      chord = Chord.builder().store(store).timeout(PATIENCE).historyBytes(4000).build();
      for (int i = 0; i < CONTEXTS; i++) {
        chord.set("c" + i, Map.of("text", "x".repeat(3000)));
      }
      running = CompletableFuture.runAsync(this::write, task -> new Thread(task).start());
    }

    private void write() {
      Random random = new Random(1);
      while (!stopped) {
        int pair = random.nextInt(CONTEXTS / 2) * 2;
        List<String> ids = List.of("c" + pair, "c" + (pair + 1));
        Map<String, Object> data =
            Map.of("n", acknowledged.get(), "text", "y".repeat(random.nextInt(3000)));
        chord.transaction(ids, both -> ids.stream().map(id -> both.set(id, data)).toList());
        acknowledged.incrementAndGet();
      }
    }

    int awaitMoreWrites() {
      int before = acknowledged.get();
      await().atMost(PATIENCE).until(() -> running.isDone() || acknowledged.get() > before + 20);
      return acknowledged.get();
    }

    @Override
    public void close() {
      stopped = true;
      try (chord) {
        running.join();
      }
    }
  }

  /** Checks that no transaction is split and none is skipped, and returns their number. */
  private static long transactionsIn(ChronicleStore store) {
    try (Chord chord = Chord.builder().store(store).build()) {
      assertThat(chord.contexts().count()).isEqualTo(CONTEXTS);
      long count = 0;
      long last = -1;
      for (int pair = 0; pair < CONTEXTS; pair += 2) {
        var first = chord.get("c" + pair).orElseThrow();
        assertThat(chord.get("c" + (pair + 1)).orElseThrow().data()).isEqualTo(first.data());
        count += first.version() - 1;
        last = Math.max(last, ((Number) first.data().getOrDefault("n", -1)).longValue());
      }
      assertThat(count).isEqualTo(last + 1);
      return count;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBackupBesideAWriterIsTheWholeStoreAtOneMoment(boolean inAFile) throws IOException {
    Path backup = folder.resolve("backups/latest");
    try (ChronicleStore store = ChronicleStore.open(live(inAFile));
        Writer writer = new Writer(store)) {
      for (int round = 0; round < ROUNDS; round++) {
        int before = writer.awaitMoreWrites();
        store.backup(backup);

        assertThat(Trailer.read(backup).clean()).isTrue();
        try (ChronicleStore restored = ChronicleStore.open(uri(backup, ""))) {
          assertThat(transactionsIn(restored)).isGreaterThanOrEqualTo(before);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void defragmentingBesideAWriterLosesNothing(boolean inAFile) throws IOException {
    String uri = live(inAFile);
    Writer writer;
    try (ChronicleStore store = ChronicleStore.open(uri)) {
      writer = new Writer(store);
      try (writer) {
        for (int round = 0; round < ROUNDS; round++) {
          writer.awaitMoreWrites();
          store.openMap.copier.defragment();
        }
        writer.awaitMoreWrites();
      }
      assertThat(transactionsIn(store)).isEqualTo(writer.acknowledged.get());
    }
    if (inAFile) {
      try (ChronicleStore store = ChronicleStore.open(uri)) {
        assertThat(transactionsIn(store)).isEqualTo(writer.acknowledged.get());
      }
    }
  }

  @Test
  void closingEndsADefragmentationAndLeavesNoDraft() {
    Entry head;
    CompletableFuture<?> copying;
    try (ChronicleStore store = ChronicleStore.open(live(true))) {
      head = replace(store, "a", null, 8 << 20);
      copying =
          CompletableFuture.runAsync(
              () ->
                  assertThatThrownBy(
                          () -> {
                            while (true) {
                              store.openMap.copier.defragment();
                            }
                          })
                      .hasMessageContaining("closed"));
      await()
          .atMost(PATIENCE)
          .pollInterval(Duration.ofMillis(1))
          .until(() -> Files.exists(folder.resolve("live.chord-draft")));
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("live", "live.lock");
    copying.join();
    try (ChronicleStore store = ChronicleStore.open(live(true))) {
      assertHolds(store, "a", head);
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aBackupHasAllNamespacesAndTheStoresPermissions() throws IOException {
    Path backup = folder.resolve("backup");
    Entry head;
    try (ChronicleStore other = ChronicleStore.open(live(true) + "&namespace=other");
        ChronicleStore store = ChronicleStore.open(live(true))) {
      head = replace(other, "a", null, 5000);
      Files.setPosixFilePermissions(
          folder.resolve("live"), PosixFilePermissions.fromString("rw-------"));
      store.backup(backup);
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(backup)))
        .isEqualTo("rw-------");
    try (ChronicleStore restored = ChronicleStore.open(uri(backup, "namespace=other"))) {
      assertHolds(restored, "a", head);
    }
  }

  @Test
  void aBackupReplacesNeitherAnOpenStoreNorSomeoneElsesFile() throws IOException {
    Path notes = Files.writeString(folder.resolve("notes"), "Keep this");
    try (ChronicleStore store = ChronicleStore.open(live(true))) {
      assertThatThrownBy(() -> store.backup(folder.resolve("live")))
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("an open store");
      assertThatThrownBy(() -> store.backup(notes)).hasMessageContaining("not a Chord store");
      assertThatThrownBy(() -> store.backup(folder.resolve("live.lock")))
          .isInstanceOf(StoreException.class);
      assertHolds(store, "a", replace(store, "a", null, 10));
    }
    assertThat(notes).hasContent("Keep this");
  }

  @Test
  void aPlainCopyOfAnOpenFileOpensWithAWarningAndAKilledFileWithout() throws IOException {
    Path copy = folder.resolve("copy");
    try (ChronicleStore store = ChronicleStore.open(live(true))) {
      store.flush();
      Files.copy(folder.resolve("live"), copy);
    }
    for (boolean copied : List.of(true, false)) {
      try (ChildJvm holder =
          Support.child(ChronicleFileTest.Holder.class).args(uri(copy, "")).start()) {
        holder.awaitLine("Recovering");
        holder.awaitLine("The store is open");
        assertThat(holder.lines().stream().anyMatch(line -> line.contains("is a copy")))
            .isEqualTo(copied);
      }
    }
  }
}
