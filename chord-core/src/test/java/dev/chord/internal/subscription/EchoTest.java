package dev.chord.internal.subscription;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Replica;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The hints of an instance's own commits. No periodic check helps out. */
class EchoTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();

  private final ByHand store = new ByHand();
  private final Chord other = open(new ByteStore(store.inner));
  private final Chord chord =
      open(builder -> builder.store(store).pollInterval(Duration.ofDays(1)));
  private final Replica replica = new Replica();

  /** Sends only the hints that a test gives it. */
  private static final class ByHand extends ByteStore {
    volatile HintListener listener;

    @Override
    public Set<Capability> capabilities() {
      return Set.of(Capability.HINTS);
    }

    @Override
    public HintSelection listenToSome(HintListener given, Deadline deadline) {
      listener = given;
      return HintSelection.ofAll(() -> {});
    }
  }

  @BeforeEach
  void subscribe() {
    chord.write("a", ONE_MORE);
    chord.subscribe("a", replica::apply);
    eventually(() -> assertThat(store.listener).isNotNull());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anothersWriteIsShownWhetherOrNotAnOwnCommitHadItsHint(boolean echoes) {
    for (int n = 2; n < 40; n += 2) {
      chord.write("a", ONE_MORE);
      if (echoes) {
        store.listener.changed("a");
      }
      awaitCount(n);
      other.write("a", ONE_MORE);
      store.listener.changed("a");
      awaitCount(n + 1);
    }
  }

  private void awaitCount(int n) {
    eventually(() -> assertThat(replica.data()).isEqualTo(Map.of("n", n)));
  }
}
