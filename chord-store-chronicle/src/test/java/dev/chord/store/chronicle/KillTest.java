package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.uri;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chord.Chord;
import dev.chord.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class KillTest {
  private static final long SEED = Long.getLong("chord.seed", 1);
  private static final int KILLS = 50;
  private static final int WARM_UP_STEPS = 5000;
  private static final int FREEZES = Integer.getInteger("chord.freezes", 60);

  /** A writer that lives for a second would spend a third of it on compiling. */
  private static final String[] COMPILE_LATE = {
    "-XX:Tier3InvocationThreshold=1000",
    "-XX:Tier3MinInvocationThreshold=500",
    "-XX:Tier3CompileThreshold=10000"
  };

  @TempDir Path folder;
  private Path file;
  private final Random random = new Random(SEED);
  private final Workload.Acknowledged acknowledged = new Workload.Acknowledged();
  private final Deque<ChildJvm> waiting = new ArrayDeque<>();

  @BeforeEach
  void createTheFile() {
    file = folder.resolve("contexts");
    try (Chord chord = Chord.open(uri(file, "size=4MB"))) {
      Workload.prepare(chord);
    }
  }

  @AfterEach
  void endTheWritersThatWereNotNeeded() {
    waiting.forEach(ChildJvm::close);
  }

  /** Lets the next writer go. Starting a JVM takes most of the time, so some start ahead. */
  private ChildJvm nextWriter(int ahead) {
    while (waiting.size() <= ahead) {
      waiting.add(Support.child(Workload.class).flags(COMPILE_LATE).args(uri(file, "")).start());
    }
    ChildJvm writer = waiting.remove();
    writer.send("go");
    return writer;
  }

  private void letWrite(ChildJvm writer, int mostSteps) {
    for (int steps = 1 + random.nextInt(mostSteps); steps > 0; steps--) {
      writer.awaitLine("ack ");
    }
    LockSupport.parkNanos(random.nextInt(2_000_000));
  }

  @Test
  void fiftyKillsLoseNoAcknowledgedWriteAndSplitNoWriteOrTransfer() throws IOException {
    for (int kill = 1; kill <= KILLS; kill++) {
      try (ChildJvm writer = nextWriter(2)) {
        letWrite(writer, 300);
        writer.kill();
        acknowledged.add(writer.lines());
      }
      check(copy(), "kill " + kill);

      if (kill % 12 == 0) {
        try (ChildJvm recovering = nextWriter(2)) {
          recovering.awaitLine("Recovering");
          LockSupport.parkNanos(random.nextInt(100_000_000));
          recovering.kill();
          acknowledged.add(recovering.lines());
        }
      }
    }

    acknowledged.assertEveryThreadWrote();
    try (Chord chord = Chord.open(uri(file, ""))) {
      chord.cleanup().run();
    }
    check(copy(), "the cleanup");
    assertThat(folder.resolve("contexts.chord-draft")).doesNotExist();
  }

  /** A stopped process's file is what a kill would leave, and it can go on at full speed. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void theFileOfAWarmWriterCanBeRecoveredWheneverItIsStopped() throws Exception {
    try (ChildJvm writer = nextWriter(0)) {
      for (int step = 0; step < WARM_UP_STEPS; step++) {
        writer.awaitLine("ack ");
      }
      int seen = 0;
      for (int freeze = 1; freeze <= FREEZES; freeze++) {
        letWrite(writer, 300);
        signal(writer, "STOP");
        await()
            .pollDelay(Duration.ZERO)
            .pollInterval(Duration.ofMillis(1))
            .atMost(Duration.ofMinutes(2))
            .until(() -> isStopped(writer));
        var lines = writer.lines();
        acknowledged.add(lines.subList(seen, lines.size()));
        seen = lines.size();
        check(copy(), "stop " + freeze);
        signal(writer, "CONT");
      }
    }
    acknowledged.assertEveryThreadWrote();
  }

  private static void signal(ChildJvm child, String name) throws Exception {
    String command = "kill -" + name + " " + child.pid();
    assertThat(new ProcessBuilder("sh", "-c", command).start().waitFor()).isZero();
  }

  private static boolean isStopped(ChildJvm child) throws IOException {
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + child.pid() + "/task"))) {
      for (Path thread : threads.toList()) {
        if (!Files.readString(thread.resolve("stat")).contains(") T ")) {
          return false;
        }
      }
      return true;
    } catch (NoSuchFileException threadEnded) {
      return false;
    }
  }

  /** Only copies are checked, so that the next writer has to recover the file itself. */
  private Path copy() throws IOException {
    return Files.copy(file, folder.resolve("copy"), REPLACE_EXISTING);
  }

  private void check(Path copy, String moment) {
    try (ChronicleStore store = ChronicleStore.open(uri(copy, ""));
        Chord chord = Chord.builder().store(store).timeout(Duration.ofMinutes(2)).build()) {
      acknowledged.assertKeptWhole(chord);

      chord.contexts().clear();
      chord.cleanup().run();
      assertThat(store.usedBytes()).as("bytes left in orphans").isZero();
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError("After " + moment + ", with -Dchord.seed=" + SEED, e);
    }
  }
}
