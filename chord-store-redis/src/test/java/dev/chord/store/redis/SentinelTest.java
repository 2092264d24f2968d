package dev.chord.store.redis;

import static dev.chord.store.redis.Audience.increment;
import static dev.chord.store.redis.Audience.patient;
import static dev.chord.store.redis.Logs.append;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.open;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.Chord;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import dev.chord.testbed.RedisProcess;
import dev.chord.testbed.RedisSentinel;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SentinelTest {
  private static final String WAITING = "&replicas=1&replicaTimeoutMillis=50000";

  @AutoClose private final RedisSentinel group = RedisSentinel.start();

  @Test
  void writesThatTheReplicaConfirmedSurviveTheMastersCrash() {
    try (Chord waiting = patient(group.uri() + WAITING);
        Chord chord = patient(group.uri());
        Audience audience = new Audience(group.uri(), "c")) {
      chord.set("c", Map.of("n", 0));
      for (int i = 0; i < 5; i++) {
        increment(waiting, "c");
      }
      audience.assertConvergesOn(Map.of("n", 5));

      group.crashMaster();
      increment(chord, "c");

      audience.assertConvergesOn(Map.of("n", 6));
    }
  }

  @Test
  void aMasterThatWasReplacedIsLeftWhileItStillAcceptsWrites() {
    try (Chord waiting = patient(group.uri() + WAITING);
        Chord chord = patient(group.uri());
        Audience audience = new Audience(group.uri(), "c")) {
      waiting.set("c", Map.of("n", 0));
      increment(waiting, "c");
      audience.assertConvergesOn(Map.of("n", 1));
      RedisProcess old = group.master();
      // The Sentinel would demote it some seconds later, which would hide a store that stayed.
      old.call("ACL", "SETUSER", "default", "-slaveof", "-replicaof");

      group.failOver();
      await()
          .untilAsserted(() -> assertThat(old.text("CLIENT", "LIST")).doesNotContain("cmd=eval"));
      increment(chord, "c");

      assertThat(old.text("ROLE")).startsWith("master");
      audience.assertConvergesOn(Map.of("n", 2));
    }
  }

  @Test
  void aSentinelThatIsDownIsPassedOverAndOneIsNotTakenForAServer() {
    try (FaultProxy down = FaultProxy.to(group.sentinel().port())) {
      down.refuse();
      try (Chord chord = patient(group.uri().replace("//", "//127.0.0.1:" + down.port() + ","))) {
        chord.set("c", Map.of());
        assertThat(group.master().call("DBSIZE")).isEqualTo(1L);
      }
    }
    AccessTest.assertRefused(
        catchThrowable(() -> Chord.open(group.sentinel().uri())), "redis-sentinel://");
  }

  @Test
  void sentinelsThatHangOrDoNotKnowTheMasterArePassedOver() {
    try (RedisProcess ignorant = RedisProcess.startSentinel();
        FaultProxy hanging = FaultProxy.to(group.sentinel().port())) {
      hanging.blackHole();
      String before = "//127.0.0.1:%d,127.0.0.1:%d,".formatted(ignorant.port(), hanging.port());
      try (Chord chord = Chord.open(group.uri().replace("//", before))) {
        chord.set("c", Map.of());

        assertThat(group.master().call("DBSIZE")).isEqualTo(1L);
        await().until(() -> isListenedTo(group.sentinel()));
      }
    }
  }

  private static boolean isListenedTo(RedisProcess sentinel) {
    return sentinel.text("CLIENT", "LIST").contains(" sub=1 ");
  }

  @Test
  void losingTheSentinelCostsTheMastersConnectionOnlyIfAFailoverWasMissed() {
    try (FaultProxy sentinel = FaultProxy.to(group.sentinel().port());
        Store store = open("redis-sentinel://127.0.0.1:" + sentinel.port() + "?master=chord")) {
      RedisProcess old = group.master();
      Mark head = begin(store, "x");
      old.call("CONFIG", "RESETSTAT");
      for (int drop = 0; drop < 3; drop++) {
        await().until(() -> isListenedTo(group.sentinel()));
        sentinel.refuse();
        await().until(() -> !isListenedTo(group.sentinel()));
        sentinel.resume();
        head = append(store, "x", head);
      }
      assertThat(calls(old, "hello")).as("new connections").isZero();

      old.call("ACL", "SETUSER", "default", "-slaveof", "-replicaof");
      sentinel.refuse();
      group.failOver();
      sentinel.resume();

      await()
          .untilAsserted(() -> assertThat(old.text("CLIENT", "LIST")).doesNotContain("cmd=eval"));
      begin(store, "y");
      assertThat(group.master().call("EXISTS", "chord:default:y")).isEqualTo(1L);
    }
  }
}
