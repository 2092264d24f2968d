package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Batch;
import dev.chord.bench.workload.Changes;
import dev.chord.bench.workload.Expected;
import dev.chord.bench.workload.Reply;
import dev.chord.bench.workload.Rooms;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;

/** One small update, until every subscriber in this JVM has its changes. */
@BenchmarkMode(Mode.SampleTime)
@SuppressWarnings("NullAway.Init")
public class FanOutBenchmark extends ComparedBenchmark {
  @Param("1000")
  public int subscribers;

  private final Changes changes = Changes.of(1);
  private final List<Listener> listeners = new ArrayList<>();
  private final List<Runnable> subscriptions = new ArrayList<>();
  private Rooms rooms;
  private String id;
  private volatile Batch deliveries;

  @Override
  void prepare(Backend backend) throws InterruptedException {
    rooms = backend.rooms(way);
    id = backend.id("fan-out");
    rooms.seed(id, changes.start(), SEEDED);
    deliveries = new Batch(subscribers);
    for (int i = 0; i < subscribers; i++) {
      Listener listener = new Listener();
      listeners.add(listener);
      subscriptions.add(rooms.subscribe(id, listener));
    }
    deliveries.await();
  }

  @Benchmark
  public void update() throws InterruptedException {
    deliveries = new Batch(subscribers);
    changes.makeNext(rooms, id);
    deliveries.await();
  }

  @Override
  void verify() {
    subscriptions.forEach(Runnable::run);
    long head = SEEDED + changes.count();
    listeners.forEach(listener -> Expected.equal("a subscriber's version", listener.version, head));
    changes.expected().check(rooms, id, head);
  }

  private final class Listener implements Consumer<Reply> {
    long version = SEEDED - 1;

    @Override
    public void accept(Reply reply) {
      try {
        Expected.equal("a delivered version", reply.version(), ++version);
        reply.expect(version == SEEDED ? Reply.Kind.FULL : Reply.Kind.CHANGED);
        deliveries.done();
      } catch (IllegalStateException e) {
        deliveries.failed(e);
      }
    }
  }
}
