package dev.chord.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.ManualClock;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.OverloadedException;
import dev.chord.api.Replica;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.RedisServer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Real JVMs on a real Redis, killed without warning. */
@Timeout(600)
class KilledProcessTest {
  private static final int KEYS = 400;
  private static final Duration LEASE = Duration.ofSeconds(4);

  @AutoClose private final RedisServer redis = RedisServer.start();

  private Chord open() {
    return Chord.builder().store(redis.uri()).presenceLease(Duration.ofMinutes(1)).build();
  }

  private static ChildJvm start(Class<?> main, Object... args) {
    return ChildJvm.of(main)
        .flags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
        .args(args)
        .patience(Duration.ofMinutes(3))
        .start();
  }

  @Test
  void keyedIncrementsOfThreeJvmsCountOnceThroughLostRepliesAndKills() throws Exception {
    List<ChildJvm> writers = new ArrayList<>();
    try (FaultProxy proxy = FaultProxy.to(redis.port());
        Chord chord = open()) {
      String uri = "redis://127.0.0.1:" + proxy.port();
      IntStream.range(0, 3).forEach(i -> writers.add(start(Incrementer.class, uri)));
      writers.forEach(writer -> writer.awaitLine("ready"));
      for (int round = 1; round <= 8; round++) {
        int upTo = KEYS * round / 8;
        CompletableFuture<Void> lost = proxy.dropNextReply();
        writers.forEach(writer -> writer.send("" + upTo));
        lost.get(1, TimeUnit.MINUTES);
        if (round % 3 == 0) {
          writers.remove(0).kill();
          writers.add(start(Incrementer.class, uri));
          writers.get(2).send("" + upTo);
        }
        writers.forEach(writer -> writer.awaitLine("reached " + upTo));
        assertThat(chord.get("counter").orElseThrow().data()).isEqualTo(Map.of("n", upTo));
      }
    } finally {
      writers.forEach(ChildJvm::close);
    }
  }

  static final class Incrementer {
    public static void main(String[] args) {
      try (Chord chord = Chord.builder().store(args[0]).timeout(Duration.ofSeconds(20)).build();
          var in = new Scanner(System.in, UTF_8)) {
        System.out.println("ready");
        for (int key = 0; in.hasNextInt(); ) {
          for (int upTo = in.nextInt(); key < upTo; ) {
            try {
              chord.write("counter", Edit.increment("/n", 1).orCreate().once("k" + key));
              key++;
            } catch (OutcomeUnknownException | StoreUnavailableException | OverloadedException e) {
              System.out.println("sending again");
            }
          }
          System.out.println("reached " + key);
        }
      }
    }
  }

  @Test
  void aKilledJvmsMembersAreGoneOnceItsLeaseHasPassedAndNoOthers() {
    try (Chord chord = open();
        ChildJvm member = start(Member.class, redis.uri())) {
      chord.join("room", "/online/here", 1);
      chord.join("room", "/online/both", 1);
      member.awaitLine("joined");
      Replica follower = new Replica();
      chord.subscribe("room", follower::apply);
      await("the member shows")
          .atMost(Duration.ofMinutes(2))
          .until(
              () ->
                  follower
                      .data()
                      .equals(Map.of("online", Map.of("here", 1, "both", 2, "there", 2))));

      member.kill();
      Instant leaseOver = Instant.now().plus(LEASE);

      Map<String, Object> left = Map.of("online", Map.of("here", 1, "both", 1));
      try (Chord later =
          Chord.builder().store(redis.uri()).clock(new ManualClock(leaseOver)).build()) {
        assertThat(later.get("lobby").orElseThrow().data()).isEqualTo(Map.of());
      }
      await("the subscriber sees it go")
          .atMost(Duration.ofMinutes(2))
          .until(() -> follower.data().equals(left));
      System.out.println(
          "Gone after "
              + Duration.between(leaseOver.minus(LEASE), Instant.now()).toMillis()
              + " ms of a lease of "
              + LEASE.toMillis());
    }
  }

  static final class Member {
    public static void main(String[] args) throws Exception {
      Chord chord =
          Chord.builder()
              .store(args[0])
              .timeout(Duration.ofSeconds(20))
              .presenceLease(LEASE)
              .build();
      chord.join("room", "/online/there", 2);
      chord.join("room", "/online/both", 2);
      chord.join("lobby", "/there", 2);
      System.out.println("joined");
      System.out.println(System.in.read());
    }
  }

  @Test
  @EnabledIfSystemProperty(named = "chord.long", matches = "true")
  void aJvmThatHaltsWithClaimsHoldsUpNoLaterTransactionForGood() {
    try (Chord chord = open()) {
      Halter.IDS.forEach(id -> chord.set(id, Map.of("n", 0)));
      try (ChildJvm halter = start(Halter.class, redis.uri())) {
        assertThat(halter.awaitExit()).isEqualTo(7);
      }
      for (int i = 0; i < 2; i++) {
        chord.transaction(
            Halter.IDS,
            all -> Halter.IDS.stream().map(id -> all.write(id, Edit.increment("/n", 1))).toList());
      }
      assertThat(chord.get("c19").orElseThrow().data()).isEqualTo(Map.of("n", 2));
    }
  }

  static final class Halter {
    static final List<String> IDS = IntStream.range(0, 20).mapToObj(i -> "c" + i).toList();

    public static void main(String[] args) {
      Chord rival = Chord.open(args[0]);
      AtomicInteger attempts = new AtomicInteger();
      Chord.open(args[0])
          .transaction(
              IDS,
              all -> {
                if (attempts.incrementAndGet() == 2) {
                  Runtime.getRuntime().halt(7);
                }
                CompletableFuture.runAsync(() -> rival.write("c0", Edit.increment("/n", 1))).join();
                new CompletableFuture<>()
                    .completeOnTimeout(true, 1100, TimeUnit.MILLISECONDS)
                    .join();
                return all.write("c0", Edit.increment("/n", 1));
              });
    }
  }
}
