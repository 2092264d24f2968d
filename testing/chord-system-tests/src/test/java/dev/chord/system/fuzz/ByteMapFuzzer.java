package dev.chord.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.CorruptDataException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.spi.bytemap.ByteMapStore;
import dev.chord.spi.bytemap.Key;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.zip.CRC32C;

/**
 * The input is a head and then blobs, which the map hands out in the order in which they are first
 * asked for, with valid checksums.
 */
class ByteMapFuzzer extends Target {
  private static final Deadline NEVER = Deadline.after(Duration.ofDays(1));
  private static final int REF_COUNT_AT = 26;
  private static final int REF_BYTES = 33;

  /** A head alone, a head with a leaf, and one with an index. */
  @Override
  List<byte[]> seeds() {
    return List.of(stored(3, 4), stored(3, 500), stored(18, 1024));
  }

  private static byte[] stored(int entries, int payloadBytes) {
    List<byte[]> fetched = new ArrayList<>();
    HeapMap map =
        new HeapMap() {
          @Override
          public byte[] get(Key key, Deadline deadline) {
            fetched.add(values.get(key));
            return values.get(key);
          }
        };
    Store store = new ByteMapStore(map);
    store.commit(new Write.Replace("c", null, entry(1, payloadBytes)), NEVER);
    for (int i = 1; i < entries; i++) {
      store.commit(new Write.Append("c", new Mark(i, i), entry(i + 1, payloadBytes)), NEVER);
    }
    fetched.clear();
    assertThat(store.read("c", null, NEVER).entries()).hasSize(entries);
    return Pieces.join(fetched);
  }

  private static Entry entry(long sequence, int payloadBytes) {
    return Entry.of(new Mark(sequence, sequence), ByteBuffer.allocate(payloadBytes));
  }

  @Override
  void parse(byte[] input) {
    Queue<byte[]> pieces = new ArrayDeque<>(Pieces.split(input));
    Store store =
        new ByteMapStore(
            new HeapMap() {
              @Override
              public byte[] get(Key key, Deadline deadline) {
                return values.computeIfAbsent(key, unused -> sealed(key, pieces.poll()));
              }
            });
    List<Entry> entries;
    try {
      entries = store.read("c", null, NEVER).entries();
    } catch (CorruptDataException damage) {
      pieces.clear();
      then(() -> store.purge("c", NEVER));
      then(() -> assertThat(store.read("c", null, NEVER).isAbsent()).isTrue());
      throw damage;
    }
    pieces.clear();
    if (!entries.isEmpty()) {
      store.readEach(List.of(new Query("c", entries.get(entries.size() / 2).mark())), NEVER);
      Mark head = entries.get(entries.size() - 1).mark();
      Entry next = entry(head.sequence() + 1, 1100);
      store.commit(new Write.Append("c", head, next), NEVER);
      store.commit(new Write.Delete("c", next.mark()), NEVER);
      then(() -> assertThat(store.read("c", null, NEVER).isAbsent()).isTrue());
    }
  }

  /** An index is told from a leaf by its second byte, where a leaf has the top of a length. */
  private static byte[] sealed(Key key, byte[] value) {
    if (value == null || value.length < 6) {
      return value;
    } else if (key.isHead() && value.length > REF_COUNT_AT) {
      int entries = REF_COUNT_AT + 1 + (value[REF_COUNT_AT] & 0xff) * REF_BYTES;
      sealEntries(value, entries, value.length - 4);
      seal(value, 0, value.length);
    } else if (value[1] != 0) {
      seal(value, 0, value.length);
    } else {
      sealEntries(value, 1, value.length);
    }
    return value;
  }

  private static void sealEntries(byte[] value, int from, int to) {
    for (int at = from; at + 4 <= to; ) {
      int length = ByteBuffer.wrap(value).getInt(at);
      if (length < 4 || length > to - at - 4) {
        return;
      }
      seal(value, at + 4, at + 4 + length);
      at += 4 + length;
    }
  }

  private static void seal(byte[] value, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(value, from, to - from - 4);
    ByteBuffer.wrap(value).putInt(to - 4, (int) crc.getValue());
  }
}
