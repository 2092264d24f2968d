package dev.chord.bench.baseline;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.flipkart.zjsonpatch.DiffFlags;
import com.flipkart.zjsonpatch.JsonDiff;
import com.google.common.util.concurrent.MoreExecutors;
import dev.chord.bench.baseline.Shelf.Document;
import dev.chord.bench.workload.Reply;
import dev.chord.bench.workload.Rooms;
import dev.chord.bench.workload.UserDocument;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Rooms without Chord: read the document, change a copy, diff the two, and compare-and-set the
 * whole. It takes the savings that are within easy reach: writers of one JVM take turns instead of
 * racing, the diff does not search for moves and copies, a write at a path needs no diff, and
 * readers get the tree without a defensive copy.
 */
public final class UsualRooms implements Rooms {
  /** Old values are in the patch, as they are in Chord's deltas. */
  private static final EnumSet<DiffFlags> DIFF =
      EnumSet.of(
          DiffFlags.OMIT_MOVE_OPERATION,
          DiffFlags.OMIT_COPY_OPERATION,
          DiffFlags.ADD_ORIGINAL_VALUE_ON_REPLACE);

  private final Shelf shelf;
  private final Executor pool;
  private final Map<String, Local> locals = new ConcurrentHashMap<>();

  /** What a client is sent. */
  record Answer(long version, Object patch) {}

  private record Step(ObjectNode next, JsonNode patch) {}

  /** A document's listeners in this JVM. Its monitor is the writers' turn. */
  private static final class Local {
    final List<Consumer<Reply>> listeners = new CopyOnWriteArrayList<>();
  }

  public UsualRooms(Shelf shelf, Executor pool) {
    this.shelf = shelf;
    this.pool = pool;
  }

  @Override
  public void seed(String id, Map<String, Object> data, long version) {
    shelf.put(id, version, Trees.of(data));
  }

  @Override
  public Reply set(String id, Map<String, Object> data) {
    ObjectNode next = Trees.of(data);
    return write(id, old -> diff(old, next));
  }

  @Override
  public Reply update(String id, Map<String, Object> changes) {
    ObjectNode tree = Trees.of(changes);
    return write(id, old -> diff(old, Trees.merge(old.deepCopy(), tree)));
  }

  @Override
  public Reply put(String id, String path, Object element) {
    JsonNode value = Trees.value(element);
    return write(
        id,
        old -> {
          ObjectNode next = old.deepCopy();
          ArrayNode patch = Trees.array();
          ObjectNode change = patch.addObject().put("op", "replace").put("path", path);
          change.set("fromValue", UserDocument.replace(next, path, value));
          change.set("value", value);
          return new Step(next, patch);
        });
  }

  @Override
  public Reply append(String id, String list, Object element) {
    JsonNode value = Trees.value(element);
    JsonPointer pointer = JsonPointer.compile(list);
    ArrayNode patch = Trees.array();
    patch.addObject().put("op", "add").put("path", list + "/-").set("value", value);
    return write(
        id,
        old -> {
          ObjectNode next = old.deepCopy();
          ((ArrayNode) next.at(pointer)).add(value);
          return new Step(next, patch);
        });
  }

  @Override
  public void truncate(String id, String list, int length, int newLength) {
    write(
        id,
        old -> {
          Step step = new Step(old.deepCopy(), Trees.array());
          for (int index = length - 1; index >= newLength; index--) {
            ((ArrayNode) step.next().at(list)).remove(index);
            ObjectNode removal = ((ArrayNode) step.patch()).addObject();
            removal.put("op", "remove").put("path", list + "/" + index);
          }
          return step;
        });
  }

  private static Step diff(ObjectNode old, ObjectNode next) {
    return new Step(next, JsonDiff.asJson(old, next, DIFF));
  }

  private Reply write(String id, Function<ObjectNode, Step> change) {
    Local local = local(id);
    synchronized (local) {
      while (true) {
        Document old = shelf.read(id);
        if (old == null) {
          throw new IllegalStateException("There is no document " + id);
        }
        Step step = change.apply(old.tree());
        if (step.patch().isEmpty()) {
          return Reply.changed(old.version(), step.patch());
        }
        if (shelf.swap(id, old, step.next(), step.patch())) {
          Reply reply = Reply.changed(old.version() + 1, step.patch());
          local.listeners.forEach(listener -> listener.accept(reply));
          return reply;
        }
      }
    }
  }

  @Override
  public Reply get(String id) {
    Document document = shelf.read(id);
    return document == null ? Reply.MISSING : Reply.full(document.version(), document.tree());
  }

  @Override
  public Reply sync(String id, long version) {
    return shelf.sync(id, version);
  }

  @Override
  public String changesAsJson(String id, long version) {
    Reply reply = shelf.sync(id, version);
    return Trees.text(new Answer(reply.version(), reply.expect(Reply.Kind.CHANGED)));
  }

  @Override
  public Queue queue(String id) {
    Executor serial = MoreExecutors.newSequentialExecutor(pool);
    return new Queue() {
      @Override
      public void set(Map<String, Object> data, Callback callback) {
        serial.execute(() -> callback.run(() -> UsualRooms.this.set(id, data)));
      }

      @Override
      public void update(Map<String, Object> changes, Callback callback) {
        serial.execute(() -> callback.run(() -> UsualRooms.this.update(id, changes)));
      }

      @Override
      public Reply sync(long version) {
        return shelf.sync(id, version);
      }
    };
  }

  @Override
  public Runnable subscribe(String id, Consumer<Reply> listener) {
    Executor serial = MoreExecutors.newSequentialExecutor(pool);
    Consumer<Reply> delivery = reply -> serial.execute(() -> listener.accept(reply));
    Local local = local(id);
    synchronized (local) {
      delivery.accept(get(id));
      local.listeners.add(delivery);
    }
    return () -> local.listeners.remove(delivery);
  }

  private Local local(String id) {
    return locals.computeIfAbsent(id, unused -> new Local());
  }
}
