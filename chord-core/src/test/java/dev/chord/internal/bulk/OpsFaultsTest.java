package dev.chord.internal.bulk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Cleanup;
import dev.chord.Edit;
import dev.chord.LoadOption;
import dev.chord.LoadResult;
import dev.chord.api.Context;
import dev.chord.api.CorruptDataException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cleanup, load and restore on a store that is full, damaged or partly out of reach. */
class OpsFaultsTest extends Fixture {
  private static final Edit BRIEF = Edit.set(Map.of()).withTtl(Duration.ofSeconds(1));

  private final AilingStore store = new AilingStore();
  private final Chord chord = open(builder -> builder.store(store).autoCleanup(false));

  /** Scans in the order of the ids. */
  private static final class AilingStore implements Store {
    final Store inner = new ByteStore();
    boolean full;
    String unreachable;

    @Override
    public Log read(String id, Mark known, Deadline deadline) {
      if (id.equals(unreachable)) {
        throw new StoreUnavailableException("expected by the test");
      }
      return inner.read(id, known, deadline);
    }

    @Override
    public Outcome commit(Write write, Deadline deadline) {
      if (full && !(write instanceof Write.Delete)) {
        throw new StoreException("The store is full");
      }
      return inner.commit(write, deadline);
    }

    @Override
    public Iterator<String> scan(String prefix) {
      TreeSet<String> ids = new TreeSet<>();
      inner.scan(prefix).forEachRemaining(ids::add);
      return ids.iterator();
    }

    @Override
    public void purge(String id, Deadline deadline) {
      inner.purge(id, deadline);
    }

    @Override
    public void close() {}
  }

  private void damage(String id) {
    Entry garbage = Entry.of(new Mark(1, 1), ByteBuffer.wrap(new byte[] {1, 0, 0}));
    store.commit(new Write.Replace(id, null, garbage), Deadline.after(PATIENCE));
  }

  @Test
  void cleanupFreesAFullStoreThoughItCannotTrimThere() {
    chord.set("a", Map.of("n", 1));
    chord.set("a", Map.of("n", 2));
    chord.set("b", Map.of("n", 1));
    chord.set("b", Map.of("n", 2));
    IntStream.range(0, 20).forEach(i -> chord.write("c" + i, BRIEF));
    clock.advance(Duration.ofDays(2));
    store.full = true;

    Cleanup.Result result = chord.cleanup().run();
    assertThat(result.contextsRemoved()).isEqualTo(20);
    assertThat(result.failures()).isEqualTo(2);
    assertThat(store.scan("")).toIterable().containsExactly("a", "b");
  }

  @Test
  void limitedRunsGetPastAPageThatCannotBeRead() {
    chord.write("a", BRIEF);
    chord.write("b", BRIEF);
    clock.advance(Duration.ofSeconds(1));
    store.unreachable = "a";
    assertThatThrownBy(() -> chord.cleanup().run(1)).isInstanceOf(StoreUnavailableException.class);
    assertThat(chord.cleanup().run(1).contextsRemoved()).isEqualTo(1);

    store.unreachable = null;
    assertThat(chord.cleanup().run(1).contextsRemoved()).isEqualTo(1);
  }

  @Test
  void aLoadSkipsADamagedContextOrReplacesItWhenAsked(@TempDir Path folder) {
    Path file = folder.resolve("dump.jsonl");
    Chord source = open();
    IntStream.range(0, 300).forEach(i -> source.set("c" + i, Map.of("n", i)));
    source.dump(file);
    damage("c7");

    assertThat(chord.load(file)).isEqualTo(new LoadResult(299, 1));
    assertThatThrownBy(() -> chord.get("c7")).isInstanceOf(CorruptDataException.class);
    assertThat(chord.load(file, LoadOption.OVERWRITE)).isEqualTo(new LoadResult(300, 0));
    assertThat(chord.contexts().stream())
        .containsExactlyInAnyOrderElementsOf(source.contexts().stream().toList());
  }

  @Test
  void aRestoreReplacesADamagedContextUnlessItIsRefused() {
    Optional<Context> saved = Optional.of(Context.of("c", 5, Map.of("n", 1)));
    Chord strict = open(builder -> builder.store(store).provider(id -> saved).maxContextBytes(2));
    damage("c");
    assertThatThrownBy(() -> strict.restore("c")).isInstanceOf(InvalidInputException.class);
    assertThat(store.scan("")).hasNext();

    open(builder -> builder.store(store).provider(id -> saved)).restore("c");
    assertThat(data(chord, "c")).isEqualTo(Map.of("n", 1));
  }
}
