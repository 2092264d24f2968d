package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.ChordBuilder;
import dev.chord.api.Replica;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.memory.MemoryStores;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Another instance writes to the store, which gives no hints and can be down. */
class SharedStoreTest extends EndpointTest {
  private final Store memory = MemoryStores.create();
  private final Set<String> slowReads = ConcurrentHashMap.newKeySet();
  private final CompletableFuture<?> slowMayAnswer = new CompletableFuture<>();
  private volatile boolean down;

  private final Store store =
      new Store() {
        @Override
        public Log read(String id, Mark known, Deadline deadline) {
          if (id.startsWith("slow")) {
            slowReads.add(id);
            slowMayAnswer.join();
          }
          return reach().read(id, known, deadline);
        }

        @Override
        public Outcome commit(Write write, Deadline deadline) {
          return reach().commit(write, deadline);
        }

        @Override
        public Iterator<String> scan(String prefix) {
          return reach().scan(prefix);
        }

        @Override
        public void close() {}
      };

  @AutoClose private final Chord other = Chord.builder().store(store).build();

  private Store reach() {
    if (down) {
      throw new StoreUnavailableException("No answer from db.internal");
    }
    return memory;
  }

  private void serveOn(ChordBuilder builder) throws Exception {
    chord.close();
    chord = builder.store(store).pollInterval(Duration.ofHours(1)).build();
    serve(open());
    other.set("room", Map.of("n", 1));
  }

  @Test
  void answersAreFreshWithoutHints() throws Exception {
    serveOn(Chord.builder());
    SocketClient first = connect();
    first.subscribe("room");
    other.set("room", Map.of("n", 2));
    SocketClient second = connect();
    second.subscribe("room");
    assertThat(second.replica.data()).isEqualTo(Map.of("n", 2));

    other.take("room");
    other.set("room", Map.of("n", 3));
    first.ask("'op':'update','context':'room','value':{'m':1}");
    assertThat(first.replica.data()).isEqualTo(Map.of("n", 3, "m", 1));
  }

  @Test
  void nearReadsDoNotTakeAResumingClientBack() throws Exception {
    serveOn(Chord.builder().nearReads(Duration.ofHours(1)));
    connect().subscribe("room");
    var held = other.set("room", Map.of("n", 2)).context();
    SocketClient client = connect();
    client.replica = new Replica(held.revision(), held.data());
    assertThat(client.subscribe("room").get(0)).isEqualTo("patch");
    assertThat(client.replica.revision()).contains(held.revision());
  }

  @Test
  void anOutageIsTemporaryNamesNoHostAndEndsNoSubscription() throws Exception {
    serveOn(Chord.builder());
    SocketClient early = connect();
    early.subscribe("room");
    down = true;
    var read = site.get("/chord/contexts/room");
    assertProblem(read, 503, "unavailable");
    SocketClient late = connect();
    assertThat(SocketClient.nameOf(late.subscribe("room"))).isEqualTo("unavailable");
    assertThat(SocketClient.nameOf(late.subscribe("hall"))).isEqualTo("unavailable");
    assertThat(late.outcome("'op':'set','context':'room','value':{}")).isEqualTo("unavailable");
    assertThat(late.frames + read.body()).doesNotContain("db.internal");

    down = false;
    assertThat(late.subscribe("hall").get(0)).isEqualTo("missing");
    chord.set("room", Map.of("n", 2));
    early.until(Map.of("n", 2));
  }

  @Test
  void subscriptionsThatAreDroppedAtOnceDoNotPileUpReads() throws Exception {
    serveOn(Chord.builder());
    SocketClient restless = connect();
    try {
      for (int id = 2; id < 20; id++) {
        restless.send("{'op':'subscribe','id':" + id + ",'context':'slow" + id + "'}");
        restless.send("{'op':'unsubscribe','id':" + id + "}");
      }
      assertThat(restless.outcome("'op':'unknown'")).isEqualTo("bad-request");
      await(() -> !slowReads.isEmpty());
      assertThat(connect().subscribe("room").get(0)).isEqualTo("full");
      assertThat(slowReads).containsExactly("slow2");
    } finally {
      slowMayAnswer.complete(null);
    }
    assertThat(restless.outcome("'op':'subscribe','context':'room'")).isEqualTo("full");
  }
}
