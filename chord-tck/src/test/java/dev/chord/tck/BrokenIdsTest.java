package dev.chord.tck;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.StoreException;
import dev.chord.spi.Paging;
import dev.chord.spi.Write;
import java.util.Iterator;
import java.util.function.BiPredicate;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;

/** The kit fails a store that cannot cope with long ids. */
class BrokenIdsTest {
  private static String start(String id) {
    return id.substring(0, Math.min(256, id.length()));
  }

  private static KitRun paging(BiPredicate<String, String> follows) {
    return new KitRun(
        server ->
            new HeapStore(server) {
              @Override
              public Iterator<String> scan(String prefix) {
                return Paging.<String>after(
                    last ->
                        ids(prefix).stream()
                            .filter(id -> last == null || follows.test(id, last))
                            .limit(1000)
                            .toList());
              }
            });
  }

  @Test
  void aScanThatPagesByTheStartOfAnIdFails() {
    paging((id, last) -> start(id).compareTo(start(last)) > 0)
        .saying("how many of the ids were listed")
        .assertFails("aScanGetsThroughManyPagesOfIdsThatDifferOnlyAtTheEnd");
    paging((id, last) -> id.compareTo(start(last)) > 0)
        .saying("does not end")
        .assertFails("aScanGetsThroughManyPagesOfIdsThatDifferOnlyAtTheEnd");
  }

  /** PostgreSQL compresses an index row, and refuses it if more than 2,704 bytes are left. */
  @Test
  void aStoreWhoseIndexTakesALongIdOnlyIfItCompressesFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  void apply(Write write) {
                    Deflater deflater = new Deflater();
                    deflater.setInput(write.id().getBytes(UTF_8));
                    deflater.finish();
                    deflater.deflate(new byte[2704]);
                    boolean fits = deflater.finished();
                    deflater.end();
                    if (!fits) {
                      throw new StoreException("The index row is too large");
                    }
                    super.apply(write);
                  }
                })
        .saying("The index row is too large")
        .assertFails("theLongestIdsThatChordCanAllowAreToldApart");
  }

  @Test
  void aStoreThatCutsAnIdShortInAHintFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  void hint(Write write) {
                    server.listeners.forEach(listener -> listener.changed(start(write.id())));
                  }
                })
        .impatiently()
        .assertFails("theLongestIdIsHintedOrReportedAsMissed");
  }
}
