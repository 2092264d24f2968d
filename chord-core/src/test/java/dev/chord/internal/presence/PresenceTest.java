package dev.chord.internal.presence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Presence;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Revision;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PresenceTest extends Fixture {
  private static final Duration LEASE = Duration.ofSeconds(30);

  private final ByteStore store = new ByteStore();
  private final AtomicBoolean cutOff = new AtomicBoolean();
  private final Chord chord =
      open(
          new ByteStore(store) {
            @Override
            public Outcome commit(Write write, Deadline deadline) {
              if (cutOff.get()) {
                throw new StoreUnavailableException("cut off");
              }
              return super.commit(write, deadline);
            }
          });

  private void awaitRenewal() {
    Mark before = head();
    clock.advance(LEASE.dividedBy(3));
    eventually(() -> assertThat(head()).isNotEqualTo(before));
  }

  private Mark head() {
    List<Entry> log = store.inner.read("c", null, Deadline.after(PATIENCE)).entries();
    return log.get(log.size() - 1).mark();
  }

  @Test
  void renewalsKeepAMemberAndMakeNoVersion() {
    chord.join("c", "/online/a", json("{'name':'A'}"));
    Context joined = chord.get("c").orElseThrow();
    for (int i = 0; i < 6; i++) {
      awaitRenewal();
    }
    assertThat(open(store).get("c")).contains(joined);
  }

  @Test
  void theFirstReaderAfterALeaseSeesNoMemberAndOneThatWasOnlyCutOffComesBack() {
    chord.join("c", "/online/a", 1);
    chord.join("d", "/online/a", 1);
    cutOff.set(true);
    clock.advance(LEASE);
    Chord reader = open(store);
    assertThat(data(reader, "c")).isEqualTo(json("{'online':{}}"));
    assertThat(reader.contexts().getAll(List.of("d")).get("d").data())
        .isEqualTo(json("{'online':{}}"));
    cutOff.set(false);
    eventually(
        () -> {
          clock.advance(Duration.ofMillis(50));
          assertThat(data(reader, "c")).isEqualTo(json("{'online':{'a':1}}"));
        });
  }

  @Test
  void aReaderThatRemovesAMemberLeavesTheDeadlineAsItIs() {
    Duration hour = Duration.ofHours(1);
    for (String id : List.of("c", "d")) {
      chord.join(id, "/online/a", 1);
      open(builder -> builder.store(store).contextTtl(hour)).update(id, Map.of("n", 1));
    }
    cutOff.set(true);
    clock.advance(LEASE);
    Map.of("c", open(store), "d", open(builder -> builder.store(store).contextTtl(hour)))
        .forEach(
            (id, reader) -> {
              assertThat(data(reader, id)).isEqualTo(json("{'n':1,'online':{}}"));
              assertThat(reader.expiry().remaining(id)).contains(hour.minus(LEASE));
            });
  }

  @Test
  void theLeasesOfAnExpiredContextAreNotLookedAtAgain() {
    chord.join("c", "/online/a", 1);
    chord.expiry().expire("c", Duration.ofSeconds(1));
    ByteStore counted = new ByteStore(store);
    open(builder -> builder.store(counted).autoCleanup(false)).get("c");
    clock.advance(LEASE);
    eventually(() -> assertThat(counted.reads).hasValueGreaterThan(1));
    work(500);
    assertThat(counted.reads).hasValue(2);
  }

  @Test
  void aValueWhoseFutureWasCancelledIsStillTheOneThatComesBack() {
    Presence a = chord.join("c", "/online/a", 1);
    CountDownLatch cancelled = new CountDownLatch(1);
    var unused =
        chord
            .mailbox("c", cancelled)
            .submit(
                batch -> {
                  await(cancelled);
                  return true;
                });
    a.setAsync(2).cancel(false);
    cancelled.countDown();
    chord.async().delete("c").join();
    chord.set("c", Map.of());
    awaitRenewal();
    eventually(() -> assertThat(data(chord, "c")).isEqualTo(json("{'online':{'a':2}}")));
  }

  @Test
  void aMemberWhoseLeavingFailedGoesWithTheNextRenewal() {
    chord.join("c", "/online/a", 1);
    Presence b = chord.join("c", "/online/b", 2);
    cutOff.set(true);
    b.close();
    cutOff.set(false);
    awaitRenewal();
    eventually(() -> assertThat(data(chord, "c")).isEqualTo(json("{'online':{'a':1}}")));
    assertThatThrownBy(() -> b.set(3)).hasMessageContaining("has left");
  }

  @Test
  void aValueThatAWriteRemovedComesBackButADeletedContextDoesNot() {
    Presence a = chord.join("c", "/online/a", 1);
    chord.set("c", json("{'topic':'x'}"));
    awaitRenewal();
    eventually(
        () -> assertThat(data(chord, "c")).isEqualTo(json("{'topic':'x','online':{'a':1}}")));
    chord.delete("c");
    a.set(2);
    assertThat(chord.exists("c")).isFalse();
    chord.set("c", Map.of());
    awaitRenewal();
    eventually(() -> assertThat(data(chord, "c")).isEqualTo(json("{'online':{'a':2}}")));
  }

  @Test
  void closingTheInstanceRemovesItsMembersAlone() {
    Chord other = open(store);
    other.join("c", "/online/b", 2);
    chord.async().join("c", "/online/a", 1).join().setAsync(3).join();
    assertThat(data(other, "c")).isEqualTo(json("{'online':{'a':3,'b':2}}"));
    chord.close();
    assertThat(data(other, "c")).isEqualTo(json("{'online':{'b':2}}"));
  }

  @Test
  void aBackupHoldsNoMembers(@TempDir Path folder) {
    chord.set("c", json("{'topic':'x'}"));
    chord.join("c", "/online/a", 1);
    Revision live = chord.get("c").orElseThrow().revision();
    chord.dump(folder.resolve("dump"));
    Chord restored = open();
    restored.load(folder.resolve("dump"));
    assertThat(data(restored, "c")).isEqualTo(json("{'topic':'x','online':{}}"));
    assertThat(restored.sync("c", live)).isInstanceOf(Sync.Full.class);
  }

  @Test
  void aPathThatCannotHoldAMemberIsRefusedAndLeavesNothing() {
    Context before = chord.set("c", json("{'list':[1],'n':1}")).context();
    for (String path : List.of("", "online", "/list/0", "/list/-", "/n/a")) {
      assertThatThrownBy(() -> chord.join("c", path, 1)).isInstanceOf(InvalidInputException.class);
      assertThatThrownBy(() -> chord.async().join("c", path, 1).join())
          .hasCauseInstanceOf(InvalidInputException.class);
    }
    assertThat(chord.get("c")).contains(before);
  }

  @Test
  void aRenewalStoresTheSameWhateverTheNumberOfMembers() {
    IntStream.range(0, 2000)
        .mapToObj(i -> chord.async().join("c", "/online/u" + i, i))
        .toList()
        .forEach(CompletableFuture::join);
    List<Long> sizes = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      awaitRenewal();
      List<Entry> log = store.inner.read("c", null, Deadline.after(PATIENCE)).entries();
      sizes.add(log.get(log.size() - 1).size());
    }
    assertThat(Collections.min(sizes)).isLessThan(150);
    assertThat((Map<?, ?>) data(open(store), "c").get("online")).hasSize(2000);
  }
}
