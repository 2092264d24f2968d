package tour;

import static common.Checks.check;
import static common.Checks.fails;

import dev.chord.*;
import dev.chord.api.*;
import dev.chord.spi.*;
import dev.chord.spi.bytemap.*;
import dev.chord.store.memory.*;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Uses the memory store's factories, the SPI and the byte-map adapter from a named module. */
public class StoreTour {
  private static final Deadline DEADLINE = Deadline.after(Duration.ofMinutes(2));

  public static void main(String[] args) throws InterruptedException {
    memoryStores();
    logsOnAByteMap();
    chordOnAByteMap();
    System.out.println("The tour is complete");
  }

  private static void memoryStores() {
    try (Store shared = MemoryStores.create();
        Chord reader = Chord.builder().store(shared).build()) {
      try (Chord writer = Chord.builder().store(shared).build()) {
        writer.set("room", Map.of("open", true));
      }
      check(reader.get("room").orElseThrow().data().equals(Map.of("open", true)));
    }

    StoreProvider provider = new MemoryStoreProvider();
    Store byUri = provider.open(StoreUri.parse("memory:?maxContexts=1"), DEADLINE);
    for (Store bounded : List.of(MemoryStores.bounded(1, Long.MAX_VALUE), byUri)) {
      try (bounded;
          Chord chord = Chord.builder().store(bounded).build()) {
        chord.set("old", Map.of());
        chord.set("new", Map.of());
        check(chord.contexts().ids().toList().equals(List.of("new")));
      }
    }
    fails(InvalidInputException.class, () -> MemoryStores.bounded(0, 1));
  }

  private static void logsOnAByteMap() {
    try (Store store = new ByteMapStore(new HeapBytes())) {
      Mark mark = new Mark(1, 42);
      Entry entry = Entry.of(mark, ByteBuffer.wrap(new byte[] {7}));
      check(store.commit(new Write.Replace("a", null, entry), DEADLINE) instanceof Outcome.Done);
      Outcome lost = store.commit(new Write.Check("a", null), DEADLINE);
      Entry stored = ((Outcome.Conflict) lost).newer().entries().get(0);
      check(Entry.parse("a", stored.bytes()).payload().get() == 7);
      List<Log> logs =
          store.readEach(List.of(new Query("a", mark), new Query("b", null)), DEADLINE);
      check(logs.get(0).isUnchanged() && logs.get(1).isAbsent());
      Outline outline = store.outlineEach(List.of("a"), 1000, DEADLINE).get(0).orElseThrow();
      check(outline.first().equals(ByteBuffer.wrap(stored.bytes())));

      BlockingQueue<String> hinted = new LinkedBlockingQueue<>();
      HintListener listener =
          new HintListener() {
            @Override
            public void changed(String id) {
              hinted.add(id);
            }

            @Override
            public void missed() {}
          };
      try (HintSelection selection = store.listenToSome(listener, DEADLINE)) {
        selection.add("a");
        store.commit(new Write.Delete("a", mark), DEADLINE);
        check(hinted.contains("a") && store.shardOf("a").isEmpty());
      }
    }
  }

  private static void chordOnAByteMap() throws InterruptedException {
    HeapBytes bytes = new HeapBytes();
    // It never polls, so only the map's hints can bring the other instance's write.
    ChordBuilder builder = Chord.builder().pollInterval(Duration.ofDays(1));
    try (Store first = new ByteMapStore(bytes);
        Store second = new ByteMapStore(bytes);
        Chord writer = builder.store(first).build();
        Chord reader = builder.store(second).build()) {
      Map<String, ?> large = Map.of("text", "x".repeat(10_000));
      check(writer.contexts().setAllIfAbsent(Map.of("large", large, "small", Map.of())));
      check(bytes.keys().contains(Key.head("large")) && bytes.blobKeys().hasNext());
      check(reader.get("large").orElseThrow().data().equals(large));

      BlockingQueue<Sync> answers = new LinkedBlockingQueue<>();
      Replica client = new Replica();
      try (Subscription subscription = reader.subscribe("small", answers::add)) {
        client.apply(answers.take());
        writer.update("small", Map.of("n", 1));
        client.apply(answers.take());
      }
      check(client.data().equals(Map.of("n", 1)));

      check(writer.contexts().clear() == 2);
      check(bytes.keys().isEmpty());
    }
  }
}
