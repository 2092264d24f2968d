package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Cleanup;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Sync;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Instances agree on when a context expires, by the clock that they were given. */
abstract class ExpiryTests extends ChordTopic {
  ExpiryTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void anExpiredContextIsInvisibleAtOnceAndItsIdStartsAfresh() {
    increment(chord(), "a");
    Context head = chord().write("a", Edit.increment("/n", 1).withTtl(MINUTE)).context();
    clock.advance(MINUTE.minusMillis(1));
    assertThat(other().get("a")).contains(head);

    clock.advance(Duration.ofMillis(1));

    assertThat(other().get("a")).isEmpty();
    assertThat(other().get("a", 1)).isEmpty();
    assertThat(other().sync("a", head.revision())).isEqualTo(new Sync.Missing());
    assertThat(other().contexts().count()).isZero();
    assertThat(other().expiry().touch("a")).isFalse();
    assertThatThrownBy(() -> chord().update("a", Map.of()))
        .isInstanceOf(ContextNotFoundException.class);

    assertThat(increment(other(), "a").version()).isEqualTo(1);
    assertThat(chord().expiry().remaining("a")).isEmpty();
  }

  @Test
  void changesOfExpiryMakeNoVersionAndAWriteKeepsTheTtl() {
    increment(chord(), "a");
    assertThat(chord().expiry().expire("a", MINUTE.multipliedBy(3))).isTrue();
    clock.advance(MINUTE);
    Context head = increment(other(), "a");
    assertThat(chord().expiry().remaining("a")).contains(MINUTE.multipliedBy(2));

    assertThat(other().expiry().touch("a")).isTrue();
    assertThat(chord().expiry().remaining("a")).contains(MINUTE.multipliedBy(3));

    assertThat(other().expiry().never("a")).isTrue();
    clock.advance(Duration.ofDays(400));
    assertThat(chord().expiry().remaining("a")).isEmpty();
    assertThat(newcomer().get("a")).contains(head);
    assertThat(head.version()).isEqualTo(2);
  }

  @Test
  void theDefaultTtlRunsFromTheLastWriteOrTouch() {
    configure(options -> options.contextTtl(MINUTE.multipliedBy(2)));
    List.of("read", "written", "touched", "exempt").forEach(id -> increment(chord(), id));
    chord().expiry().never("exempt");
    clock.advance(MINUTE);
    assertThat(other().get("read")).isPresent();
    increment(other(), "written");
    other().expiry().touch("touched");

    clock.advance(MINUTE);
    assertThat(chord().contexts().ids()).containsExactlyInAnyOrder("written", "touched", "exempt");

    clock.advance(MINUTE);
    assertThat(chord().contexts().ids()).containsExactly("exempt");
  }

  @Test
  void aContextIsRemovedOrWrittenOverOnlyAfterItsExport() {
    List<Context> exported = new CopyOnWriteArrayList<>();
    AtomicBoolean failing = new AtomicBoolean(true);
    Consumer<Context> exporter =
        context -> {
          if (failing.get()) {
            throw new IllegalStateException("The test's archive is down");
          }
          exported.add(context);
        };
    configure(options -> options.contextTtl(MINUTE).exporter(exporter).exportBeforeRemoval(true));
    List<Context> heads = List.of(increment(chord(), "a"), increment(chord(), "b"));
    clock.advance(MINUTE);

    assertThatThrownBy(() -> increment(other(), "a")).hasMessageContaining("archive is down");
    Cleanup.Result refused = other().cleanup().run();
    assertThat(refused.failures()).isGreaterThanOrEqualTo(2);
    assertThat(refused.contextsRemoved()).isZero();

    failing.set(false);
    increment(other(), "a");
    assertThat(other().cleanup().run().contextsRemoved()).isEqualTo(1);
    assertThat(exported).hasSameElementsAs(heads);
    assertThat(scan(store(), "")).containsOnly("a");
  }
}
