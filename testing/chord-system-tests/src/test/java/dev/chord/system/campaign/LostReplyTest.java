package dev.chord.system.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.Revision;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Interleavings that the campaign meets by chance, each made to happen. */
class LostReplyTest {
  private static final Outcome NO_REPLY = new Outcome.Unknown(new IOException("No reply"));

  private final Backend backend = new Backend(new History(), new Tally());
  private final Scripted store = new Scripted();
  private final Chord chord = Chord.builder().store(store).timeout(Duration.ofSeconds(30)).build();
  private final Chord rival = Chord.builder().store(new Scripted()).build();
  private final Revision first = chord.set("a", Map.of("n", 0)).context().revision();

  @AfterEach
  void close() {
    chord.close();
    rival.close();
  }

  @Test
  void aResentTransactionSucceedsOnceThoughTheNextReadsFail() {
    store.commits.add(backend::commit);
    store.commits.add(
        writes -> {
          store.readFailures.add(new StoreUnavailableException("Down"));
          store.readFailures.add(new StoreUnavailableException("Down"));
          return twice(writes);
        });

    incrementBoth();

    assertThat(rival.get("a").orElseThrow().data()).isEqualTo(Map.of("n", 1));
    assertThat(rival.get("b").orElseThrow().data()).isEqualTo(Map.of("n", 1));
  }

  @Test
  void aResentTransactionWhoseLogsCannotBeReadIsUnknownAndNotRefused() {
    store.commits.add(backend::commit);
    store.commits.add(
        writes -> {
          store.readFailures.add(new StoreException("Denied"));
          return twice(writes);
        });

    assertThatThrownBy(this::incrementBoth).isInstanceOf(OutcomeUnknownException.class);
  }

  @Test
  void aLostTransactionIsTriedAgainWhenOneOfItsContextsWasDeleted() {
    chord.set("b", Map.of("n", 10));
    store.commits.add(backend::commit);
    store.commits.add(writes -> lostWhile(() -> rival.delete("b")));

    incrementBoth();

    assertThat(rival.get("a").orElseThrow().data()).isEqualTo(Map.of("n", 1));
    assertThat(rival.get("b").orElseThrow().data()).isEqualTo(Map.of("n", 1));
  }

  @Test
  void aResentConditionalDeleteSucceeds() {
    store.commits.add(this::twice);

    chord.delete("a", first);

    assertThat(backend.scan("")).isExhausted();
  }

  @Test
  void aLostConditionalDeleteDoesNotTakeCreditForAnothers() {
    store.commits.add(
        writes ->
            lostWhile(
                () -> {
                  rival.set("a", Map.of("n", 1));
                  rival.delete("a");
                }));

    assertThatThrownBy(() -> chord.delete("a", first))
        .isInstanceOfAny(OutcomeUnknownException.class, ConditionFailedException.class);
  }

  @Test
  void aLostTakeInAFullStoreDoesNotGetWhatAnotherTook() {
    store.commits.add(
        writes -> {
          throw new StoreException("Full");
        });
    store.commits.add(writes -> lostWhile(() -> assertThat(rival.take("a")).isPresent()));

    assertThatThrownBy(() -> chord.take("a")).isInstanceOf(OutcomeUnknownException.class);
  }

  private void incrementBoth() {
    Edit increment = Edit.increment("/n", 1).orCreate();
    chord.transaction(
        List.of("a", "b"), each -> List.of(each.write("a", increment), each.write("b", increment)));
  }

  private Outcome twice(List<Write> writes) {
    backend.commit(writes);
    return backend.commit(writes);
  }

  private static Outcome lostWhile(Runnable others) {
    others.run();
    return NO_REPLY;
  }

  /** Follows its script, and then behaves. */
  private final class Scripted implements Store {
    final Queue<Function<List<Write>, Outcome>> commits = new ArrayDeque<>();
    final Queue<StoreException> readFailures = new ArrayDeque<>();

    @Override
    public Set<Capability> capabilities() {
      return Set.of(Capability.TRANSACTIONS);
    }

    @Override
    public Log read(String id, Mark known, Deadline deadline) {
      if (!readFailures.isEmpty()) {
        throw readFailures.remove();
      }
      return backend.read(id, known);
    }

    @Override
    public Outcome commit(Write write, Deadline deadline) {
      return commitAtomically(List.of(write), deadline);
    }

    @Override
    public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
      return commits.isEmpty() ? backend.commit(writes) : commits.remove().apply(writes);
    }

    @Override
    public Iterator<String> scan(String prefix) {
      return backend.scan(prefix);
    }

    @Override
    public void close() {}
  }
}
