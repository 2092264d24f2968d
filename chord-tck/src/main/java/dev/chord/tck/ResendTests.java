package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.spi.Capability;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A write is applied once, whatever becomes of its request and its reply. */
abstract class ResendTests extends ChordTopic {
  private static final Outcome UNKNOWN = new Outcome.Unknown(new IOException("No reply"));

  private final AtomicReference<@Nullable Function<Supplier<Outcome>, Outcome>> trouble =
      new AtomicReference<>();

  ResendTests(StoreContract contract) {
    super(contract);
  }

  @BeforeEach
  void needsAStoreThatCanBeInDoubt() {
    requireBytes();
  }

  /** Returns an instance whose next commit meets whatever trouble has been set. */
  private Chord troubled() {
    Store relay =
        new Relay(store()) {
          @Override
          Outcome deliver(List<Write> writes, Supplier<Outcome> send) {
            Function<Supplier<Outcome>, Outcome> due =
                onlyChecks(writes) ? null : trouble.getAndSet(null);
            return due == null ? send.get() : due.apply(send);
          }
        };
    return instance(relay, options -> {});
  }

  private static Outcome loseReply(Supplier<Outcome> send) {
    assertThat(send.get()).isEqualTo(Outcome.DONE);
    return UNKNOWN;
  }

  private static Outcome sendTwice(Supplier<Outcome> send) {
    assertThat(send.get()).isEqualTo(Outcome.DONE);
    return send.get();
  }

  /** Writes enough for the troubled commit to vanish into a snapshot. */
  private void bury() {
    for (int i = 0; i < 3; i++) {
      other().write("a", Edit.put("/text", String.valueOf(i).repeat(5000)).orCreate());
    }
  }

  @Test
  void aCommitWhoseReplyIsLostIsAppliedOnce() {
    assertAppliedOnce(ResendTests::loseReply);
  }

  @Test
  void aCommitThatArrivesTwiceIsAppliedOnce() {
    assertAppliedOnce(ResendTests::sendTwice);
  }

  @Test
  void aCommitInDoubtIsFoundUnderLaterSnapshots() {
    assertAppliedOnce(
        send -> {
          Outcome outcome = loseReply(send);
          bury();
          return outcome;
        });
  }

  private void assertAppliedOnce(Function<Supplier<Outcome>, Outcome> each) {
    Chord chord = troubled();
    for (int n = 1; n <= 3; n++) {
      // Brings the instance up to date, so that its first try is the one that counts.
      assertThat(chord.exists("a")).isEqualTo(n > 1);
      trouble.set(each);
      assertThat(number(increment(chord, "a"))).isEqualTo(n);
      assertThat(number(context(other(), "a"))).isEqualTo(n);
    }
  }

  @Test
  void aCommitThatIsHeldUpIsAppliedOnceThoughItArrivesLate() {
    Chord chord = troubled();
    increment(chord, "a");
    List<Supplier<Outcome>> late = new ArrayList<>();
    trouble.set(
        send -> {
          late.add(send);
          return UNKNOWN;
        });

    Context head = increment(chord, "a");

    assertThat(late.get(0).get()).isInstanceOf(Outcome.Conflict.class);
    assertThat(number(head)).isEqualTo(2);
    assertThat(other().get("a")).contains(head);
  }

  @Test
  void aRemovalInDoubtIsReportedToItsCaller() {
    Chord chord = troubled();

    Context head = increment(chord, "a");
    trouble.set(ResendTests::sendTwice);
    assertThat(chord.take("a")).contains(head);

    increment(chord, "a");
    trouble.set(ResendTests::loseReply);
    assertThat(chord.delete("a")).isTrue();
    assertThat(other().exists("a")).isFalse();
  }

  @Test
  void aTransactionInDoubtIsAppliedOnce() {
    require(Capability.TRANSACTIONS);
    Chord chord = troubled();
    List<String> ids = List.of("{t}a", "{t}b");
    Edit edit = Edit.increment("/n", 1).orCreate();

    for (int n = 1; n <= 4; n++) {
      trouble.set(n % 2 == 0 ? ResendTests::loseReply : ResendTests::sendTwice);
      chord.transaction(ids, each -> ids.stream().map(id -> each.write(id, edit)).toList());
      assertThat(ids.stream().map(id -> number(context(other(), id)))).containsExactly(n, n);
    }
  }
}
