package dev.chord.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Revision;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A write that commits nothing, because another instance came first, shows in near reads too. */
class NearReadsAfterWritesTest extends Fixture {
  private static final Map<String, Object> OLD = Map.of("n", 0);
  private static final Map<String, Object> NEW = Map.of("n", 1);

  private final ByteStore store = new ByteStore();
  private final Chord other = open(store);
  private final Chord near = open(builder -> builder.store(store).nearReads(Duration.ofHours(1)));

  @BeforeEach
  void cacheTheOldState() {
    near.set("c", OLD);
    near.set("d", OLD);
  }

  @Test
  void aBulkSetThatChangesNothingShows() {
    other.set("c", NEW);
    near.contexts().setAll(Map.of("c", NEW, "d", NEW));
    assertThat(data(near, "c")).isEqualTo(NEW);
  }

  @Test
  void aBulkDeleteThatFindsNothingShows() {
    List<String> ids = List.of("a", "b", "c", "d");
    other.contexts().deleteAll(ids);
    assertThat(near.contexts().deleteAll(ids)).isZero();
    assertThat(ids).noneMatch(near::exists);
  }

  @Test
  void aTransactionThatChangesNothingShows() {
    other.set("c", NEW);
    other.delete("d");
    near.transaction(List.of("c", "d"), both -> List.of(both.set("c", NEW), both.delete("d")));
    assertThat(data(near, "c")).isEqualTo(NEW);
    assertThat(near.exists("d")).isFalse();
  }

  @Test
  void theStateThatFailedATransactionsConditionShows() {
    Revision stale = near.get("c").orElseThrow().revision();
    other.set("c", NEW);
    Edit edit = Edit.set(Map.of()).ifRevision(stale);
    assertThatThrownBy(() -> near.transaction(List.of("c"), one -> one.write("c", edit)))
        .isInstanceOf(ConditionFailedException.class);
    assertThat(data(near, "c")).isEqualTo(NEW);
  }

  @Test
  void aCachedStateThatTheWriteFoundCurrentIsStillReadNear() {
    near.transaction(List.of("c", "d"), both -> both.set("c", OLD));
    near.contexts().setAll(Map.of("c", OLD, "d", OLD));
    long reads = store.reads.get();
    assertThat(data(near, "c")).isEqualTo(OLD);
    assertThat(store.reads).hasValue(reads);
  }
}
