package dev.chord.internal.mailbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Mailbox;
import dev.chord.api.Commit;
import dev.chord.api.OverloadedException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

class MailboxTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();

  private final ByteStore store = new ByteStore();
  private final List<Runnable> tasks = new ArrayList<>();

  @Test
  void queuedWritesShareACommitAndReadsDoNotWait() {
    Chord chord = open(builder -> builder.store(store).executor(tasks::add).queueLimit(51));
    Mailbox<Void> mailbox = chord.mailbox("c");
    List<CompletableFuture<Commit>> writes =
        IntStream.range(0, 50).mapToObj(i -> mailbox.write(ONE_MORE)).toList();
    mailbox.write(ONE_MORE).cancel(false);
    assertThatThrownBy(mailbox.write(ONE_MORE)::join).hasCauseInstanceOf(OverloadedException.class);
    assertThat(mailbox.get()).isEmpty();
    assertThat(tasks).hasSize(1);

    tasks.remove(0).run();
    assertThat(writes.get(49).join().context().version()).isEqualTo(50);
    assertThat(store.commits).hasValue(1);
    assertThat(data(chord, "c")).isEqualTo(Map.of("n", 50));
  }

  @Test
  void anExecutorThatRefusesFailsTheCommandAndNothingElse() {
    Chord chord =
        open(
            builder ->
                builder.executor(
                    task -> {
                      if (tasks.add(task) && tasks.size() == 1) {
                        throw new RejectedExecutionException("full");
                      }
                      task.run();
                    }));
    assertThatThrownBy(chord.mailbox("c").write(ONE_MORE)::join)
        .hasCauseInstanceOf(OverloadedException.class);
    assertThat(chord.mailbox("c").write(ONE_MORE).join().context().version()).isEqualTo(1);
  }

  @Test
  void closeDrainsTheQueues() throws Exception {
    Chord chord = open(store);
    CountDownLatch release = new CountDownLatch(1);
    Mailbox<List<Integer>> mailbox = chord.mailbox("c", new ArrayList<>());
    List<CompletableFuture<?>> all = new ArrayList<>();
    all.add(
        mailbox.submit(
            state -> {
              await(release);
              return null;
            }));
    for (int i = 0; i < 300; i++) {
      all.add(mailbox.write(ONE_MORE));
      all.add(mailbox.submit(state -> state.add((int) data(chord, "c").get("n"))));
    }
    CompletableFuture<List<Integer>> seen = mailbox.submit(List::copyOf);
    Caller<Object> closer = Caller.parked(Executors.callable(chord::close));
    assertThatThrownBy(mailbox.write(ONE_MORE)::join).hasMessageContaining("closed");
    release.countDown();
    closer.result();
    assertThat(all).allMatch(each -> each.isDone() && !each.isCompletedExceptionally());
    assertThat(seen.getNow(null)).isEqualTo(IntStream.rangeClosed(1, 300).boxed().toList());
  }

  /** If a command that blocks held its carrier, those that must open the latch could not run. */
  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void thousandsOfCommandsBlockAtOnceOnVirtualThreads() throws Exception {
    ExecutorService virtual =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    Chord chord = open(builder -> builder.store(store).executor(virtual));
    CountDownLatch together = new CountDownLatch(2000);
    for (int i = 0; i < 2000; i++) {
      store.faults.add(
          commit -> {
            together.countDown();
            await(together);
            return commit.get();
          });
    }
    assertThat(
            IntStream.range(0, 2000).mapToObj(i -> chord.mailbox("c" + i).write(ONE_MORE)).toList())
        .allMatch(write -> write.join().changed());
    virtual.shutdown();
  }
}
