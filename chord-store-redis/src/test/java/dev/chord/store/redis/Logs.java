package dev.chord.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.spi.Write;
import dev.chord.testbed.Ports;
import dev.chord.testbed.RedisServer;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Shorthand for tests that work on the store's logs, below the engine. */
final class Logs {
  /** Longer than anything that should succeed takes on a loaded machine. */
  static final Duration PATIENCE = Duration.ofSeconds(60);

  private Logs() {}

  static Store open(String uri) {
    return new RedisStoreProvider().open(StoreUri.parse(uri), ample());
  }

  static String uri(FaultProxy proxy) {
    return uri(proxy.port());
  }

  static String uri(int port) {
    return "redis://" + Ports.LOOPBACK + ":" + port;
  }

  static Deadline ample() {
    return Deadline.after(PATIENCE);
  }

  static Deadline brief() {
    return Deadline.after(Duration.ofMillis(200));
  }

  static ConditionFactory await() {
    return Awaitility.await()
        .atMost(PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(5));
  }

  static Entry entry(long sequence, int payloadBytes) {
    Mark mark = new Mark(sequence, ThreadLocalRandom.current().nextLong());
    return Entry.of(mark, ByteBuffer.allocate(payloadBytes));
  }

  static Write.Replace creation(String id) {
    return new Write.Replace(id, null, entry(1, 10));
  }

  static List<Write> creations(String prefix, int count) {
    return IntStream.range(0, count).<Write>mapToObj(i -> creation(prefix + i)).toList();
  }

  static Write.Append next(String id, Mark head) {
    return new Write.Append(id, head, entry(head.sequence() + 1, 10));
  }

  static Mark begin(Store store, String id) {
    Write.Replace write = creation(id);
    assertThat(store.commit(write, ample())).isEqualTo(Outcome.DONE);
    return write.entry().mark();
  }

  static Mark append(Store store, String id, Mark head) {
    Write.Append write = next(id, head);
    assertThat(store.commit(write, ample())).isEqualTo(Outcome.DONE);
    return write.entry().mark();
  }

  static Mark replace(Store store, String id, Mark head) {
    Entry entry = entry(head.sequence() + 1, 10);
    assertThat(store.commit(new Write.Replace(id, head, entry), ample())).isEqualTo(Outcome.DONE);
    return entry.mark();
  }

  static List<Mark> marks(Log log) {
    return log.entries().stream().map(Entry::mark).toList();
  }

  static List<Mark> marks(Store store, String id) {
    return marks(store.read(id, null, ample()));
  }

  static List<String> ids(Store store, String prefix) {
    List<String> ids = new ArrayList<>();
    store.scan(prefix).forEachRemaining(ids::add);
    return ids;
  }

  /** Returns how often the server has run a command since its statistics were reset. */
  static long calls(RedisServer server, String command) {
    Matcher count =
        Pattern.compile("cmdstat_" + command + ":calls=(\\d+)")
            .matcher(server.text("INFO", "commandstats"));
    return count.find() ? Long.parseLong(count.group(1)) : 0;
  }

  /** Keeps the hints that it hears. */
  static final class Heard implements HintListener {
    final Queue<String> ids = new ConcurrentLinkedQueue<>();
    final AtomicInteger misses = new AtomicInteger();

    @Override
    public void changed(String id) {
      ids.add(id);
    }

    @Override
    public void missed() {
      misses.incrementAndGet();
    }
  }
}
