package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Presence;
import dev.chord.api.Replica;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** A member's value is there while a holder of it is alive. */
abstract class PresenceTests extends ChordTopic {
  PresenceTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void aMemberStaysUntilItsLastHolderLeaves() {
    Presence tab = chord().join("a", "/online/ann", "reading");
    Presence otherTab = other().join("a", "/online/ann", "typing");
    assertThat(context(chord(), "a").data()).isEqualTo(json("{'online':{'ann':'typing'}}"));

    otherTab.close();
    assertThat(context(chord(), "a").data()).isEqualTo(json("{'online':{'ann':'reading'}}"));
    tab.close();
    assertThat(context(other(), "a").data()).isEqualTo(json("{'online':{}}"));
  }

  @Test
  void aSubscriberSeesTheMembersOfADeadInstanceGo() {
    AtomicBoolean dead = new AtomicBoolean();
    Store mortal =
        new Relay(otherStore()) {
          @Override
          Outcome deliver(List<Write> writes, Supplier<Outcome> send) {
            if (dead.get()) {
              throw new StoreUnavailableException("Dead");
            }
            return send.get();
          }
        };
    instance(mortal, options -> options.presenceLease(MINUTE)).join("a", "/online/bob", 2);
    chord().join("a", "/online/ann", 1);
    Inbox<Sync> answers = inbox();
    closeAfterwards(chord().subscribe("a", answers));
    Replica replica = new Replica();
    replica.apply(answers.next());
    assertThat(replica.data()).isEqualTo(json("{'online':{'ann':1,'bob':2}}"));

    dead.set(true);
    clock.advance(MINUTE);

    replica.apply(answers.next());
    assertThat(replica.data()).isEqualTo(json("{'online':{'ann':1}}"));
  }
}
