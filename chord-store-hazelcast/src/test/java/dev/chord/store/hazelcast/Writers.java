package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Threads that append unique tokens to shared lists, and a record of what each was told. */
final class Writers implements AutoCloseable {
  static final List<String> IDS = IntStream.range(0, 24).mapToObj(i -> "list:" + i).toList();

  private static final int MOST_WRITES = 200_000;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<?>> running = new ArrayList<>();
  private final AtomicInteger tokens = new AtomicInteger();
  private final Set<Integer> acknowledged = ConcurrentHashMap.newKeySet();
  private final Set<Integer> inDoubt = ConcurrentHashMap.newKeySet();
  private volatile boolean stopped;
  private volatile boolean gentle;

  /** Creates the lists, each large enough to have blobs. */
  Writers(Chord chord) {
    IDS.forEach(id -> chord.set(id, Map.of("tokens", List.of(), "padding", "x".repeat(2000))));
  }

  /** Starts two writers, which may fail only once {@code mayFail} holds, and then stop. */
  void through(Chord chord, BooleanSupplier mayFail) {
    for (int i = 0; i < 2; i++) {
      running.add(threads.submit(() -> write(chord, mayFail)));
    }
  }

  private void write(Chord chord, BooleanSupplier mayFail) {
    while (!stopped && tokens.get() < MOST_WRITES) {
      int token = tokens.incrementAndGet();
      try {
        chord.write(IDS.get(token / 2 % IDS.size()), Edit.append("/tokens", token));
        acknowledged.add(token);
      } catch (OutcomeUnknownException | StoreException e) {
        if (e instanceof OutcomeUnknownException) {
          inDoubt.add(token);
        }
        if (mayFail.getAsBoolean()) {
          return;
        }
        throw e;
      }
      if (gentle) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
      }
    }
  }

  /** Slows the writers during a step that needs the processors, such as the start of a member. */
  void gentlyDuring(Runnable step) {
    gentle = true;
    try {
      step.run();
    } finally {
      gentle = false;
    }
  }

  void awaitProgress() {
    int target = acknowledged.size() + 300;
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .until(() -> acknowledged.size() >= target || running.stream().allMatch(Future::isDone));
  }

  void stop() throws Exception {
    stopped = true;
    for (Future<?> writer : running) {
      writer.get();
    }
    assertThat(acknowledged).hasSizeGreaterThan(900);
  }

  void assertEachWriteIsThereOnce(Chord reader) {
    List<Integer> stored = new ArrayList<>();
    for (String id : IDS) {
      Context context = reader.get(id).orElseThrow();
      List<?> list = (List<?>) context.data().get("tokens");
      assertThat(context.version()).isEqualTo(1 + list.size());
      list.forEach(token -> stored.add((Integer) token));
    }
    assertThat(Set.copyOf(stored)).as("distinct tokens").hasSameSizeAs(stored);
    stored.removeAll(inDoubt);
    assertThat(Set.copyOf(stored)).isEqualTo(acknowledged);
  }

  @Override
  public void close() {
    stopped = true;
    threads.shutdownNow();
  }
}
