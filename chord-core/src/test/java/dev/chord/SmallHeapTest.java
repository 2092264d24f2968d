package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Replica;
import dev.chord.fixture.Fixture;
import dev.chord.testbed.ChildJvm;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Each runs in a JVM of its own, whose heap is the limit. */
class SmallHeapTest {

  @Test
  void aHundredThousandMailboxesRunOnAHandfulOfThreads() {
    String[] report = run(ManyMailboxes.class, "-Xmx512m");
    assertThat(report[1]).as("contexts in the right state").isEqualTo("100000");
    assertThat(Integer.parseInt(report[2])).as("threads started").isLessThanOrEqualTo(4);
  }

  @Test
  void aBlockedSubscriberCostsNoMemoryAndCatchesUp() {
    String[] report = run(BlockedSubscriber.class, "-Xmx64m");
    assertThat(Long.parseLong(report[1])).as("bytes gained").isLessThan(2 << 20);
    assertThat(Integer.parseInt(report[2])).as("deliveries").isLessThan(40);
  }

  private static String[] run(Class<?> main, String heap) {
    try (ChildJvm child =
        ChildJvm.of(main).flags(heap, "-XX:+UseSerialGC", "-XX:ActiveProcessorCount=2").start()) {
      String report = child.awaitLine("report ");
      System.out.println(main.getSimpleName() + " " + report);
      return report.split(" ", -1);
    }
  }

  private static long heapInUse() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  static final class ManyMailboxes {
    public static void main(String[] args) {
      int threads = ManagementFactory.getThreadMXBean().getThreadCount();
      try (Chord chord = Chord.open("memory:")) {
        List<Mailbox<AtomicInteger>> rooms = new ArrayList<>();
        List<CompletableFuture<?>> pending = new ArrayList<>();
        for (int i = 0; i < 100_000; i++) {
          rooms.add(chord.mailbox("room:" + i, new AtomicInteger()));
          pending.add(rooms.get(i).set(Map.of("name", "Room " + i, "n", 0)));
        }
        rooms.forEach(room -> pending.add(room.submit(AtomicInteger::incrementAndGet)));
        rooms.forEach(room -> pending.add(room.write(Edit.increment("/n", 1))));
        List<CompletableFuture<Boolean>> right =
            rooms.stream()
                .map(
                    room ->
                        room.submit(
                            state -> state.get() == 1 && room.get().orElseThrow().version() == 2))
                .toList();
        pending.forEach(CompletableFuture::join);
        pending.clear();
        long count = right.stream().filter(CompletableFuture::join).count();
        int started = ManagementFactory.getThreadMXBean().getPeakThreadCount() - threads;
        System.out.println("report " + count + " " + started + " " + heapInUse());
      }
    }
  }

  static final class BlockedSubscriber {
    public static void main(String[] args) {
      try (Chord chord = Chord.open("memory:")) {
        CountDownLatch release = new CountDownLatch(1);
        CompletableFuture<Integer> caughtUp = new CompletableFuture<>();
        AtomicInteger deliveries = new AtomicInteger();
        Replica replica = new Replica();
        chord.set("c", Map.of());
        chord.subscribe(
            "c",
            answer -> {
              Fixture.await(release);
              replica.apply(answer);
              deliveries.incrementAndGet();
              if (replica.data().equals(Fixture.data(chord, "c"))) {
                caughtUp.complete(deliveries.get());
              }
            });
        long early = 0;
        for (int i = 1; i <= 100_000; i++) {
          chord.update("c", Map.of("text", i + "x".repeat(1000)));
          early = i == 1000 ? heapInUse() : early;
        }
        long gained = heapInUse() - early;
        release.countDown();
        System.out.println("report " + gained + " " + caughtUp.join());
      }
    }
  }
}
