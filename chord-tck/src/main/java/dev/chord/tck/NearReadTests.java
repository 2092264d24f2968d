package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Store;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Reads that are answered from the cache, within their bound. */
abstract class NearReadTests extends ChordTopic {
  private static final Duration HOUR = Duration.ofHours(1);

  NearReadTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void nearReadsSpareTheStoreUntilTheyAreTooStale() {
    requireBytes();
    Context first = increment(chord(), "a");
    Chord near = instance(Relay.deaf(otherStore()), options -> options.nearReads(HOUR));
    assertThat(near.get("a")).contains(first);
    Context second = increment(chord(), "a");

    assertThat(near.get("a")).contains(first);
    assertThat(near.sync("a", first.revision())).isEqualTo(new Sync.Unchanged(first.revision()));

    clock.advance(HOUR.plusMillis(1));
    assertThat(near.get("a")).contains(second);
  }

  @Test
  void nearReadsNeverTakeAWriterOrAClientBack() {
    increment(chord(), "a");
    Chord near = instance(Relay.deaf(otherStore()), options -> options.nearReads(HOUR));
    assertThat(near.exists("a")).isTrue();

    Revision ahead = increment(chord(), "a").revision();
    assertThat(near.sync("a", ahead)).isEqualTo(new Sync.Unchanged(ahead));

    increment(chord(), "a");
    Context own = increment(near, "a");
    assertThat(number(own)).isEqualTo(4);
    assertThat(near.get("a")).contains(own);

    near.delete("a");
    assertThat(near.get("a")).isEmpty();
  }

  @Test
  void aHintRefreshesNearReads() {
    requireBytes();
    require(Capability.HINTS);
    Inbox<String> heard = inbox();
    Store tapped =
        new Relay(otherStore()) {
          @Override
          public AutoCloseable listen(HintListener listener, Deadline deadline) {
            return super.listen(new Tap(listener, heard), deadline);
          }
        };
    Chord near = instance(tapped, options -> options.nearReads(HOUR));
    assertThat(near.get("a")).isEmpty();

    Context created = increment(chord(), "a");

    assertThat(heard.next()).isEqualTo("a");
    assertThat(near.get("a")).contains(created);
  }

  private record Tap(HintListener listener, Inbox<String> heard) implements HintListener {
    @Override
    public void changed(String id) {
      listener.changed(id);
      heard.accept(id);
    }

    @Override
    public void missed() {
      listener.missed();
    }
  }
}
