package dev.chord.tests;

import dev.chord.Chord;
import dev.chord.ChordBuilder;
import dev.chord.api.Json;
import dev.chord.api.ManualClock;
import dev.chord.spi.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** Opens instances on a manual clock, and closes them after the test. */
@Timeout(180)
abstract class Fixture {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  final ManualClock clock = new ManualClock(Instant.parse("2030-01-01T00:00:00Z"));
  private final List<Chord> opened = new ArrayList<>();

  Chord open(UnaryOperator<ChordBuilder> options) {
    Chord chord =
        options.apply(Chord.builder().store("memory:").clock(clock).timeout(PATIENCE)).build();
    opened.add(chord);
    return chord;
  }

  Chord open(Store store) {
    return open(builder -> builder.store(store));
  }

  Chord open() {
    return open(builder -> builder);
  }

  @AfterEach
  void closeAll() {
    opened.forEach(Chord::close);
  }

  /** Reads JSON written with single quotes. */
  static Map<String, Object> json(String text) {
    return Json.parseObject(quoted(text));
  }

  static String quoted(String text) {
    return text.replace('\'', '"');
  }

  static Map<String, Object> data(Chord chord, String id) {
    return chord.get(id).orElseThrow().data();
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await().pollInterval(Duration.ofMillis(2)).atMost(PATIENCE).untilAsserted(assertion);
  }

  static void await(CountDownLatch latch) {
    try {
      if (!latch.await(3 * PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        throw new AssertionError("The latch was never opened");
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Stands for work that takes so long. It is no way to wait for a condition. */
  static void work(long millis) {
    long end = System.nanoTime() + millis * 1_000_000;
    while (end - System.nanoTime() > 0) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }

  /** A call on a thread of its own. */
  record Caller<T>(Thread thread, FutureTask<T> task) {
    static <T> Caller<T> start(Callable<T> call) {
      FutureTask<T> task = new FutureTask<>(call);
      Thread thread = new Thread(task);
      thread.start();
      return new Caller<>(thread, task);
    }

    /** Returns once the call waits for something. */
    static <T> Caller<T> parked(Callable<T> call) {
      Caller<T> caller = start(call);
      Awaitility.await()
          .pollInterval(Duration.ofMillis(1))
          .atMost(PATIENCE)
          .until(() -> caller.thread.getState() == Thread.State.TIMED_WAITING);
      return caller;
    }

    T result() throws Exception {
      return task.get();
    }
  }
}
