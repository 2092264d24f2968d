package dev.chord.spi.bytemap;

import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Write;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One try at a write: the head it replaces (its basis), the next head, and the new blobs. */
final class WriteAttempt {
  private final Write write;
  private final @Nullable Entry entry;
  private Head basis;
  private boolean reserved;
  private Head next;
  private List<Map.Entry<Key, byte[]>> parts = List.of();

  /** Begins an attempt on a head that has the expected mark. */
  WriteAttempt(Write write, Head basis) {
    this.write = write;
    this.basis = basis;
    next = basis;
    entry = write.entry();
  }

  Head basis() {
    return basis;
  }

  Head next() {
    return next;
  }

  Swap swap() {
    return basis.swapFor(next);
  }

  List<Map.Entry<Key, byte[]>> parts() {
    return parts;
  }

  boolean needsBlobs() {
    return entry != null
        && (long) kept().remaining() + BlobCodec.framedSize(entry) > Head.MAX_INLINE_BYTES;
  }

  /**
   * Returns whether the basis must first be swapped for one that can never come back. Absence can,
   * and so can the head that followed it, while the call that stored it may still run again.
   */
  boolean needsReservation() {
    return needsBlobs() && !reserved && (basis.isAbsent() || basis.followsAbsence());
  }

  void reserved(Head renewed) {
    basis = renewed;
    reserved = true;
  }

  /** Returns whether this attempt stored a placeholder head for a context that does not exist. */
  boolean holdsReservation() {
    return reserved && basis.isReservation();
  }

  /** Returns whether success leaves the blobs of the basis without a head. */
  boolean dropsBlobs() {
    return (write instanceof Write.Replace || write instanceof Write.Delete)
        && !basis.refs().isEmpty();
  }

  /** Returns whether the log, read from the expected mark, holds this write's entry. */
  boolean isIn(Log log) {
    Entry own = entry;
    return own != null && log.entries().stream().anyMatch(each -> each.mark().equals(own.mark()));
  }

  /** Works out the next head and its new blobs. */
  void plan(HeadCache heads, int partBytes) {
    if (entry == null) {
      next = write instanceof Write.Delete ? Head.absent(write.id()) : basis;
      return;
    }
    List<Ref> refs = write instanceof Write.Append ? basis.refs() : List.of();
    if (!needsBlobs()) {
      next = basis.successor(heads.nonce(), entry.mark(), refs, kept(), entry);
      return;
    }
    parts = new ArrayList<>();
    refs = new ArrayList<>(refs);
    if (refs.size() >= Head.MAX_REFS) {
      Ref index = new Ref(true, basis.basis(), heads.nonce(), 1, refs.get(refs.size() - 1).last());
      parts.add(Map.entry(index.key(write.id(), 0), BlobCodec.index(refs)));
      refs.clear();
      refs.add(index);
    }
    List<byte[]> values = BlobCodec.leaf(kept(), entry, partBytes);
    Ref leaf = new Ref(false, basis.basis(), heads.nonce(), values.size(), entry.mark());
    for (int part = 0; part < values.size(); part++) {
      parts.add(Map.entry(leaf.key(write.id(), part), values.get(part)));
    }
    refs.add(leaf);
    next = basis.successor(heads.nonce(), entry.mark(), refs, ByteBuffer.allocate(0), null);
  }

  private ByteBuffer kept() {
    return write instanceof Write.Append ? basis.inline() : ByteBuffer.allocate(0);
  }
}
