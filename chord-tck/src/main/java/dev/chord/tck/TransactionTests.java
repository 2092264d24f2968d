package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Transaction;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Transactions are all or nothing, and isolated from each other and from ordinary writes. */
abstract class TransactionTests extends ChordTopic {
  private static final String A = "{t}a";
  private static final String B = "{t}b";
  private static final String C = "{t}c";
  private static final List<String> ALL = List.of(A, B, C);

  TransactionTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void aTransactionOverOneContextNeedsNoCapability() {
    Chord chord = instance(Relay.overtaken(store(), () -> increment(other(), A)), options -> {});

    Commit commit =
        chord.transaction(
            List.of(A),
            each -> {
              assertThat(chord.inTransaction()).isTrue();
              each.write(A, Edit.increment("/n", 10).orCreate());
              return each.write(A, Edit.increment("/n", 100));
            });

    assertThat(number(commit.context())).isEqualTo(111);
    assertThat(commit.context().version()).isEqualTo(2);
    assertThat(other().get(A)).contains(commit.context());
  }

  @Test
  void aStoreThatCannotBeAtomicRefusesBeforeWriting() {
    assumeFalse(has(Capability.TRANSACTIONS), "The store declares TRANSACTIONS");

    assertThatThrownBy(() -> chord().transaction(ALL, each -> each.set(A, Map.of())))
        .isInstanceOf(StoreException.class);
    assertThatThrownBy(() -> chord().contexts().setAllIfAbsent(Map.of(A, Map.of(), B, Map.of())))
        .isInstanceOf(StoreException.class);

    assertThat(scan(store(), "")).isEmpty();
  }

  @Test
  void changesCreationsAndDeletesHappenTogetherOrNotAtAll() {
    require(Capability.TRANSACTIONS);
    List<Context> before = List.of(increment(other(), A), increment(other(), B));
    Function<Transaction, Boolean> work =
        each -> {
          each.update(A, Map.of("n", 2));
          each.set(C, Map.of("n", 3));
          return each.delete(B);
        };
    RuntimeException thrown = new IllegalStateException();

    assertThatThrownBy(
            () ->
                chord()
                    .transaction(
                        ALL,
                        work.andThen(
                            done -> {
                              throw thrown;
                            })))
        .isSameAs(thrown);
    assertThat(other().contexts().stream()).containsExactlyInAnyOrderElementsOf(before);

    assertThat(chord().<Boolean>transaction(ALL, work)).isTrue();
    assertThat(other().contexts().getAll(ALL).values())
        .map(ChordTopic::number)
        .containsExactly(2, 3);
    assertThat(scan(store(), "")).containsOnly(A, C);
  }

  @Test
  void aTransactionRunsAgainIfWhatItOnlyReadHasChanged() {
    require(Capability.TRANSACTIONS);
    increment(other(), A);
    Chord chord = instance(Relay.overtaken(store(), () -> increment(other(), A)), options -> {});

    chord.transaction(ALL, each -> each.set(B, each.get(A).orElseThrow().data()));

    Context copy = context(other(), B);
    assertThat(number(copy)).isEqualTo(2);
    assertThat(copy.version()).isEqualTo(1);
  }

  @Test
  void concurrentTransfersKeepTheTotalBesideOrdinaryWrites() throws Exception {
    require(Capability.TRANSACTIONS);
    ALL.forEach(id -> chord().set(id, Map.of("n", 100, "visits", 0)));
    int[] expected = {100, 100, 100};

    Race.run(
        6,
        thread -> {
          Chord chord = chordOf(thread);
          Random random = new Random(thread);
          for (int i = 0; i < 12; i++) {
            if (thread == 4) {
              chord.write(ALL.get(i % 3), Edit.increment("/visits", 1));
            } else if (thread == 5) {
              assertThat(chord.<Integer>transaction(ALL, TransactionTests::total)).isEqualTo(300);
            } else {
              int from = random.nextInt(3);
              int to = (from + 1 + random.nextInt(2)) % 3;
              int amount = 1 + random.nextInt(9);
              transfer(chord, ALL.get(from), ALL.get(to), amount);
              synchronized (expected) {
                expected[from] -= amount;
                expected[to] += amount;
              }
            }
          }
        });

    Chord reader = newcomer();
    for (int i = 0; i < 3; i++) {
      assertThat(context(reader, ALL.get(i)).data())
          .isEqualTo(Map.of("n", expected[i], "visits", 4));
    }
  }

  private static void transfer(Chord chord, String from, String to, int amount) {
    chord.transaction(
        List.of(from, to),
        each -> {
          each.update(from, Map.of("n", number(each.get(from).orElseThrow()) - amount));
          return each.update(to, Map.of("n", number(each.get(to).orElseThrow()) + amount));
        });
  }

  private static int total(Transaction transaction) {
    return ALL.stream().mapToInt(id -> number(transaction.get(id).orElseThrow())).sum();
  }
}
