package dev.chord.bench.baseline;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.chord.bench.workload.Reply;
import dev.chord.bench.workload.Rooms;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Trees in a concurrent map. Nothing is serialised. */
final class MemoryShelf implements Shelf {
  private final Map<String, Entry> entries = new ConcurrentHashMap<>();
  private final Map<String, byte[]> records = new ConcurrentHashMap<>();

  /** Compared by identity. */
  private static final class Entry {
    final Document document;
    final JsonNode[] patches;

    Entry(long version, ObjectNode tree, JsonNode[] patches) {
      this.patches = patches;
      document = new Document(version, tree, this);
    }
  }

  @Override
  public @Nullable Document read(String id) {
    Entry entry = entries.get(id);
    return entry == null ? null : entry.document;
  }

  @Override
  public void put(String id, long version, ObjectNode tree) {
    entries.put(id, new Entry(version, tree, new JsonNode[0]));
  }

  @Override
  public boolean swap(String id, Document expected, ObjectNode next, JsonNode patch) {
    Entry old = (Entry) expected.stored();
    int count = old.patches.length;
    JsonNode[] patches = Arrays.copyOfRange(old.patches, count < Rooms.HISTORY ? 0 : 1, count + 1);
    patches[patches.length - 1] = patch;
    return entries.replace(id, old, new Entry(expected.version() + 1, next, patches));
  }

  @Override
  public Reply sync(String id, long version) {
    Entry entry = entries.get(id);
    if (entry == null) {
      return Reply.MISSING;
    }
    long head = entry.document.version();
    long behind = head - version;
    if (behind == 0) {
      return Reply.unchanged(head);
    }
    if (behind < 0 || behind > entry.patches.length) {
      return Reply.full(head, entry.document.tree());
    }
    ArrayNode joined = Trees.array();
    for (int i = entry.patches.length - (int) behind; i < entry.patches.length; i++) {
      joined.addAll((ArrayNode) entry.patches[i]);
    }
    return Reply.changed(head, joined);
  }

  /** A replace in a concurrent map. */
  @Override
  public Floor floor(String name) {
    return new Floor() {
      @Override
      public void reset(byte[] first) {
        records.put(name, first);
      }

      @Override
      public boolean write(byte[] last, byte[] next) {
        return records.replace(name, last, next);
      }

      @Override
      public byte[] read() {
        return Objects.requireNonNull(records.get(name));
      }
    };
  }

  @Override
  public void close() {
    entries.clear();
  }
}
