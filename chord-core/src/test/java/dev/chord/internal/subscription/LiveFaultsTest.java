package dev.chord.internal.subscription;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Mailbox;
import dev.chord.api.Commit;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Flow;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Mailboxes and subscriptions beside awkward executors, interrupts and a close. */
class LiveFaultsTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();

  private final ByteStore store = new ByteStore();
  private final List<Runnable> tasks = new CopyOnWriteArrayList<>();

  private Chord openOn(Executor executor) {
    return open(builder -> builder.store(store).executor(executor));
  }

  @Test
  void anInterruptThatACommandLeavesBehindFailsNoLaterWrite() {
    store.beforeRead =
        () -> {
          if (Thread.currentThread().isInterrupted()) {
            throw new StoreUnavailableException("interrupted");
          }
        };
    Mailbox<Void> mailbox = openOn(tasks::add).mailbox("c");
    CompletableFuture<Object> failing =
        mailbox.submit(
            state -> {
              Thread.currentThread().interrupt();
              throw new IllegalStateException("expected by the test");
            });
    CompletableFuture<Commit> write = mailbox.write(ONE_MORE);
    tasks.remove(0).run();
    assertThat(Thread.interrupted()).as("the executor still gets the interrupt").isTrue();
    assertThat(failing).isCompletedExceptionally();
    assertThat(write).isCompleted();
  }

  @Test
  void aMailboxThatStaysBusyOnADirectExecutorDoesNotGrowTheStack() {
    Mailbox<List<Integer>> mailbox = openOn(Runnable::run).mailbox("c", new ArrayList<>());
    noteDepthUntil(mailbox, 500);
    List<Integer> depths = mailbox.submit(List::copyOf).join();
    assertThat(depths).hasSize(500).containsOnly(depths.get(0));
  }

  private static void noteDepthUntil(Mailbox<List<Integer>> mailbox, int count) {
    var unused =
        mailbox.submit(
            depths -> {
              depths.add(new Throwable().getStackTrace().length);
              if (depths.size() < count) {
                noteDepthUntil(mailbox, count);
              }
              return null;
            });
  }

  @Test
  void acceptedCommandsRunThoughTheExecutorHasSinceFilledUp() {
    Mailbox<Void> mailbox =
        openOn(
                task -> {
                  if (tasks.add(task) && tasks.size() > 1) {
                    throw new RejectedExecutionException("full");
                  }
                })
            .mailbox("c");
    List<CompletableFuture<Integer>> commands =
        IntStream.range(0, 200).mapToObj(i -> mailbox.submit(state -> i)).toList();
    tasks.get(0).run();
    assertThat(commands).allSatisfy(command -> assertThat(command).isCompleted());
  }

  @Test
  void aMailboxOutlivesAnErrorOfItsExecutor() {
    AtomicBoolean failed = new AtomicBoolean();
    Mailbox<Void> mailbox =
        openOn(
                task -> {
                  if (!failed.getAndSet(true)) {
                    throw new InternalError("no thread can be started");
                  }
                  task.run();
                })
            .mailbox("c");
    assertThat(mailbox.write(ONE_MORE)).isCompletedExceptionally();
    assertThat(mailbox.write(ONE_MORE)).isCompleted();
  }

  @Test
  void aMailboxOutlivesAnErrorOfAnObserver() {
    Chord chord =
        open(
            builder ->
                builder
                    .executor(tasks::add)
                    .observer(
                        (operation, id) -> {
                          throw new NoClassDefFoundError("expected by the test");
                        }));
    CompletableFuture<Commit> write = chord.mailbox("c").write(ONE_MORE);
    CompletableFuture<Integer> next = chord.mailbox("c").submit(state -> 1);
    tasks.remove(0).run();
    assertThat(write).isDone();
    assertThat(next).isCompletedWithValue(1);
  }

  @Test
  void aThreadThatWasInterruptedStillDrainsTheMailboxesWhenItCloses() throws Exception {
    Chord chord = openOn(tasks::add);
    CompletableFuture<Commit> write = chord.mailbox("c").write(ONE_MORE);
    Caller<Boolean> closer =
        Caller.parked(
            () -> {
              Thread.currentThread().interrupt();
              chord.close();
              return Thread.interrupted();
            });
    tasks.remove(0).run();
    assertThat(closer.result()).isTrue();
    assertThat(write).isCompleted();
  }

  @Test
  void aHandleWaitsForItsCommandsAlsoWhileChordIsClosing() throws Exception {
    Chord chord = openOn(tasks::add);
    Mailbox<Void> mailbox = chord.mailbox("c");
    CompletableFuture<Commit> write = mailbox.write(ONE_MORE);
    Caller<Object> closer = Caller.parked(Executors.callable(chord::close));
    Caller<Boolean> owner =
        Caller.parked(
            () -> {
              mailbox.close();
              return write.isDone();
            });
    tasks.remove(0).run();
    assertThat(owner.result()).isTrue();
    closer.result();
  }

  @Test
  void aPublisherCompletesASubscriberThatACloseOvertakes() {
    Chord chord = open(store);
    store.beforeRead = chord::close;
    List<Object> signals = new CopyOnWriteArrayList<>();
    chord
        .watch("c")
        .publisher()
        .subscribe(
            new Flow.Subscriber<Sync>() {
              @Override
              public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(1);
              }

              @Override
              public void onNext(Sync answer) {
                signals.add(answer);
              }

              @Override
              public void onError(Throwable failure) {
                signals.add(failure);
              }

              @Override
              public void onComplete() {
                signals.add("complete");
              }
            });
    eventually(() -> assertThat(signals).containsExactly("complete"));
  }

  @Test
  void aKeyListenerThatBlocksGetsNoFurtherKeyAfterAClose() {
    Chord chord = open();
    chord.set("c", Map.of("a", 1, "b", 2));
    List<String> keys = new CopyOnWriteArrayList<>();
    CompletableFuture<Thread> listener = new CompletableFuture<>();
    chord
        .watch("c")
        .onKeys(
            change -> {
              keys.add(change.key());
              listener.complete(Thread.currentThread());
              await(new CountDownLatch(1));
            });
    Thread thread = listener.join();
    chord.close();
    assertThat(keys).containsExactly("a");
    assertThat(thread.isAlive()).isFalse();
  }
}
