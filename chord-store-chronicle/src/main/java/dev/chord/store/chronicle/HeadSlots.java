package dev.chord.store.chronicle;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Changes heads by inserts and removals alone. A head lives in one of two slots; its successor is
 * inserted into the other, and then it is removed. If a kill leaves both, either will do: the write
 * was not acknowledged, and the blobs of both are there.
 *
 * <p>In a transaction the choice must be the same for all heads. Each new slot is preceded by an
 * intent, and a commit record follows the last. With that record the new slots win, without it the
 * old. All inserts come before the first removal, so a full map can only make it roll back.
 *
 * <p>The caller holds the lock of each context that it names.
 */
final class HeadSlots {
  private final Records records;

  /** A context's head, or its absence, and where the next one goes. */
  static final class Current {
    final Keys keys;
    final String id;
    final byte @Nullable [] head;
    private final byte[] slot;
    private final byte[] freeSlot;

    private Current(Keys keys, String id, byte @Nullable [] head, byte[] slot, byte[] freeSlot) {
      this.keys = keys;
      this.id = id;
      this.head = head;
      this.slot = slot;
      this.freeSlot = freeSlot;
    }

    private Current followedBy(byte @Nullable [] next) {
      return new Current(keys, id, next, freeSlot, slot);
    }
  }

  HeadSlots(Records records) {
    this.records = records;
  }

  Current find(Keys keys, String id) {
    byte[] first = keys.of(Keys.SLOT_0, id);
    byte[] second = Keys.otherSlot(first);
    byte[] head = records.get(first);
    if (head == null) {
      return new Current(keys, id, records.get(second), second, first);
    }
    // An Error between the two steps of a swap leaves both slots filled, as a kill does.
    records.remove(second);
    return new Current(keys, id, head, first, second);
  }

  Current swap(Current old, byte @Nullable [] head) {
    if (head == null) {
      records.remove(old.slot);
      records.remove(Keys.as(Keys.MARKER, old.slot));
    } else if (old.head != null) {
      records.insert(old.freeSlot, head);
      records.remove(old.slot);
    } else {
      try {
        records.insert(Keys.as(Keys.MARKER, old.slot), Records.EMPTY);
        records.insert(old.freeSlot, head);
      } catch (RuntimeException e) {
        removeMarkerIfNoHead(old.slot);
        throw e;
      }
    }
    return old.followedBy(head);
  }

  /** Swaps in all the heads or, if it throws because there is no room, none. */
  List<Current> swapAll(long transaction, List<Current> olds, List<byte[]> heads) {
    List<Current> results = new ArrayList<>(olds.size());
    List<byte[]> intents = new ArrayList<>(olds.size());
    byte[] commit = Keys.commit(transaction);
    boolean committed = false;
    try {
      for (Current old : olds) {
        byte[] head = heads.get(results.size());
        byte[] intent = Keys.intent(transaction, old.freeSlot);
        intents.add(intent);
        records.insert(intent, Records.EMPTY);
        if (old.head == null) {
          records.insert(Keys.as(Keys.MARKER, old.slot), Records.EMPTY);
        }
        records.insert(old.freeSlot, head);
        results.add(old.followedBy(head));
      }
      records.insert(commit, Records.EMPTY);
      committed = true;
    } finally {
      for (byte[] intent : intents) {
        settle(intent, committed);
      }
      records.remove(commit);
    }
    return results;
  }

  private void settle(byte[] intent, boolean committed) {
    byte[] slot = Keys.slotOf(intent);
    if (committed) {
      records.remove(Keys.otherSlot(slot));
    } else {
      records.remove(slot);
      removeMarkerIfNoHead(slot);
    }
    records.remove(intent);
  }

  private void removeMarkerIfNoHead(byte[] key) {
    if (!records.contains(Keys.as(Keys.SLOT_0, key))
        && !records.contains(Keys.as(Keys.SLOT_1, key))) {
      records.remove(Keys.as(Keys.MARKER, key));
    }
  }

  /** Finishes or undoes what a killed process left half done, in every namespace. */
  void repair() {
    for (int segment = 0; segment < records.segments(); segment++) {
      for (byte[] intent : records.keys(segment, kind -> kind == Keys.INTENT)) {
        settle(intent, records.contains(Keys.commitOf(intent)));
      }
    }
    for (int segment = 0; segment < records.segments(); segment++) {
      for (byte[] key : records.keys(segment, kind -> kind != Keys.BLOB)) {
        switch (key[0]) {
          case Keys.COMMIT -> records.remove(key);
          case Keys.MARKER -> removeMarkerIfNoHead(key);
          case Keys.SLOT_0 -> records.remove(Keys.otherSlot(key));
          default -> {}
        }
      }
    }
  }
}
