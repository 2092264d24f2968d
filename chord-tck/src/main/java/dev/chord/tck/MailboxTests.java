package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Mailbox;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Queued commands, beside writers that do not queue. */
abstract class MailboxTests extends ChordTopic {
  MailboxTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void commandsRunInOrderAndOneThatFailsFailsAlone() throws Exception {
    Mailbox<List<Long>> mailbox = chord().mailbox("a", new ArrayList<>());
    Chord reader = other();

    Future<Commit> first = mailbox.set(Map.of("list", List.of()));
    Future<Commit> refused = mailbox.write(Edit.set(Map.of()).ifAbsent());
    Future<Commit> second = mailbox.write(Edit.append("/list", 1));
    Future<Boolean> noted = mailbox.submit(seen -> seen.add(context(reader, "a").version()));
    Future<Commit> third = mailbox.write(Edit.append("/list", 2));
    Future<List<Long>> state = mailbox.submit(List::copyOf);

    assertThat(await(first).context().version()).isEqualTo(1);
    assertThatThrownBy(() -> await(refused)).hasCauseInstanceOf(ConditionFailedException.class);
    assertThat(await(second).context().version()).isEqualTo(2);
    assertThat(await(noted)).isTrue();
    assertThat(await(third).context().data()).isEqualTo(json("{'list':[1,2]}"));
    assertThat(await(state)).containsExactly(2L);
  }

  @Test
  void queuedWritesShareACommitAndReadsDoNotWaitForThem() throws Exception {
    AtomicInteger commits = new AtomicInteger();
    Store counting =
        new Relay(store()) {
          @Override
          Outcome deliver(List<Write> writes, Supplier<Outcome> send) {
            commits.incrementAndGet();
            return send.get();
          }
        };
    Context first = increment(other(), "a");
    Mailbox<String> mailbox = instance(counting, options -> {}).mailbox("a", "");
    Inbox<String> gate = inbox();
    Future<String> blocked = mailbox.submit(state -> gate.next());
    List<CompletableFuture<Commit>> writes =
        Stream.generate(() -> mailbox.write(Edit.increment("/n", 1))).limit(50).toList();

    assertThat(mailbox.get()).contains(first);
    gate.accept("open");

    assertThat(await(blocked)).isEqualTo("open");
    for (int i = 0; i < writes.size(); i++) {
      Context made = await(writes.get(i)).context();
      assertThat(made.version()).isEqualTo(i + 2);
      assertThat(other().get("a", i + 2)).contains(made);
    }
    assertThat(commits).hasValueBetween(1, 5);
  }

  @Test
  void mailboxesOfTwoInstancesAndAPlainWriterLoseNothing() throws Exception {
    chord().set("a", Map.of());

    Race.run(
        3,
        thread -> {
          Mailbox<String> mailbox = chordOf(thread).mailbox("a", "");
          List<Future<Commit>> queued = new ArrayList<>();
          for (int i = 0; i < 40; i++) {
            Edit edit = Edit.append("/" + thread, i);
            if (thread == 2) {
              chord().write("a", edit);
            } else {
              queued.add(mailbox.write(edit));
            }
          }
          for (Future<Commit> each : queued) {
            await(each);
          }
        });

    List<Integer> inOrder = IntStream.range(0, 40).boxed().toList();
    Context head = context(newcomer(), "a");
    assertThat(head.data()).isEqualTo(Map.of("0", inOrder, "1", inOrder, "2", inOrder));
    assertThat(head.version()).isEqualTo(121);
  }

  @Test
  void closingChordDrainsItsMailboxes() {
    List<CompletableFuture<Commit>> writes = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      writes.add(chord().mailbox("a" + i % 3).write(Edit.increment("/n", 1).orCreate()));
    }

    chord().close();

    assertThat(writes).allSatisfy(write -> assertThat(write).isCompleted());
    assertThat(other().contexts().stream().map(ChordTopic::number)).containsExactly(20, 20, 20);
  }
}
