package dev.chord.spi.bytemap;

import dev.chord.spi.Deadline;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Fetches heads and remembers the latest, so that a commit need not fetch what it swaps out. */
final class HeadCache {
  private static final int SLOTS = 8192;

  private final ByteMap map;

  /** Racy on purpose: heads are immutable, and a stale one only makes a swap fail. */
  private final @Nullable Head[] recent = new Head[SLOTS];

  /** ThreadLocalRandom alone is seeded from the clock, which two processes can share. */
  private final long salt = new SecureRandom().nextLong();

  HeadCache(ByteMap map) {
    this.map = map;
  }

  long nonce() {
    return ThreadLocalRandom.current().nextLong() ^ salt;
  }

  Head fetch(String id, Deadline deadline) {
    return parse(id, map.get(Key.head(id), deadline));
  }

  List<Head> fetchEach(List<String> ids, Deadline deadline) {
    List<Head> heads = new ArrayList<>(ids.size());
    for (byte[] bytes : fetchBytes(ids, deadline)) {
      heads.add(parse(ids.get(heads.size()), bytes));
    }
    return heads;
  }

  List<byte @Nullable []> fetchBytes(List<String> ids, Deadline deadline) {
    return Chunks.map(ids.stream().map(Key::head).toList(), keys -> map.getEach(keys, deadline));
  }

  /** Returns the head that this id had when last seen, or an absent one. It may be stale. */
  Head cached(String id) {
    Head head = recent[slot(id)];
    return head != null && head.id().equals(id) ? head : Head.absent(id);
  }

  void remember(Head head) {
    if (!head.isAbsent()) {
      recent[slot(head.id())] = head;
    } else if (!cached(head.id()).isAbsent()) {
      recent[slot(head.id())] = null;
    }
  }

  private Head parse(String id, byte @Nullable [] bytes) {
    Head head = cached(id);
    if (!head.hasBytes(bytes)) {
      head = Head.parse(id, bytes);
      remember(head);
    }
    return head;
  }

  private static int slot(String id) {
    int hash = id.hashCode();
    return (hash ^ (hash >>> 16)) & (SLOTS - 1);
  }
}
