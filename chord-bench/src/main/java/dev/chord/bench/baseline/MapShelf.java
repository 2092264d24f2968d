package dev.chord.bench.baseline;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.chord.bench.workload.Reply;
import dev.chord.bench.workload.Rooms;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/**
 * Documents in a map of bytes, each value a version and JSON. The patches are a ring of keys beside
 * the document, so that a write does not rewrite them. A patch is put after the swap.
 */
abstract class MapShelf implements Shelf {
  private final ConcurrentMap<String, byte[]> map;

  MapShelf(ConcurrentMap<String, byte[]> map) {
    this.map = map;
  }

  /** Stores a value in the cheapest way that the map has. */
  abstract void store(String key, byte[] value);

  /** The primitive whose cost is the floor. */
  abstract boolean primitive(String key, byte[] last, byte[] next);

  /** Returns the key of a place in a document's ring. */
  private static String patchKey(String id, long place) {
    return id + "#" + place;
  }

  Map<String, byte[]> getAll(Set<String> keys) {
    Map<String, byte[]> found = new HashMap<>();
    keys.forEach(key -> found.put(key, map.get(key)));
    return found;
  }

  @Override
  public final @Nullable Document read(String id) {
    byte[] value = map.get(id);
    return value == null ? null : new Document(version(value), (ObjectNode) tree(value), value);
  }

  @Override
  public final void put(String id, long version, ObjectNode tree) {
    if (map.containsKey(id)) {
      for (int place = 0; place < Rooms.HISTORY; place++) {
        map.remove(patchKey(id, place));
      }
    }
    store(id, value(version, tree));
  }

  @Override
  public final boolean swap(String id, Document expected, ObjectNode next, JsonNode patch) {
    long version = expected.version() + 1;
    if (!map.replace(id, (byte[]) expected.stored(), value(version, next))) {
      return false;
    }
    store(patchKey(id, version % Rooms.HISTORY), value(version, patch));
    return true;
  }

  @Override
  public final Reply sync(String id, long version) {
    byte[] value = map.get(id);
    if (value == null) {
      return Reply.MISSING;
    }
    long head = version(value);
    if (head == version) {
      return Reply.unchanged(head);
    }
    Reply changes =
        version < head && head - version <= Rooms.HISTORY ? patches(id, version, head) : null;
    return changes != null ? changes : Reply.full(head, tree(value));
  }

  private @Nullable Reply patches(String id, long held, long head) {
    Set<String> keys = new LinkedHashSet<>();
    for (long version = held + 1; version <= head; version++) {
      keys.add(patchKey(id, version % Rooms.HISTORY));
    }
    Map<String, byte[]> found = getAll(keys);
    ArrayNode joined = Trees.array();
    long version = held;
    for (String key : keys) {
      byte[] value = found.get(key);
      if (value == null || version(value) != version + 1) {
        // The newest patch can still be on its way.
        return version + 1 == head && version > held ? Reply.changed(version, joined) : null;
      }
      version++;
      joined.addAll((ArrayNode) tree(value));
    }
    return Reply.changed(head, joined);
  }

  @Override
  public final Floor floor(String name) {
    String key = "floor:" + name;
    return new Floor() {
      @Override
      public void reset(byte[] first) {
        store(key, first);
      }

      @Override
      public boolean write(byte[] last, byte[] next) {
        return primitive(key, last, next);
      }

      @Override
      public byte[] read() {
        return Objects.requireNonNull(map.get(key));
      }
    };
  }

  private static byte[] value(long version, JsonNode tree) {
    byte[] json = Trees.write(tree);
    return ByteBuffer.allocate(Long.BYTES + json.length).putLong(version).put(json).array();
  }

  private static long version(byte[] value) {
    return ByteBuffer.wrap(value).getLong();
  }

  private static JsonNode tree(byte[] value) {
    return Trees.read(value, Long.BYTES);
  }
}
