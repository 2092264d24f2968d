package dev.chord.store.chronicle;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Paging;
import dev.chord.spi.bytemap.ByteMap;
import dev.chord.spi.bytemap.Key;
import dev.chord.spi.bytemap.Swap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One namespace of an open map, as a byte map. */
final class NamespaceMap implements ByteMap {
  private final OpenMap openMap;
  private final Records records;
  private final Keys keys;
  private final AtomicBoolean closed = new AtomicBoolean();

  NamespaceMap(OpenMap openMap, String namespace) {
    this.openMap = openMap;
    records = openMap.records;
    keys = new Keys(namespace);
  }

  void checkOpen() {
    if (closed.get()) {
      throw LockStripe.closedError();
    }
  }

  private LockStripe lock(int index, Deadline deadline) {
    checkOpen();
    LockStripe stripe = openMap.stripe(index);
    stripe.lock(deadline);
    return stripe;
  }

  @Override
  public byte @Nullable [] get(Key key, Deadline deadline) {
    LockStripe stripe = lock(LockStripe.indexOf(key.id()), deadline);
    try {
      return key.isHead() ? stripe.find(keys, key.id()).head : records.get(keys.blob(key));
    } finally {
      stripe.unlock();
    }
  }

  /** Swaps a head: blobs come through {@link #putEach} and {@link #removeEach}. */
  @Override
  public boolean compareAndSet(
      Key key, byte @Nullable [] expected, byte @Nullable [] update, Deadline deadline) {
    String id = key.id();
    LockStripe stripe = lock(LockStripe.indexOf(id), deadline);
    try {
      openMap.checkFile();
      HeadSlots.Current current = stripe.find(keys, id);
      if (!Arrays.equals(current.head, expected)) {
        return false;
      }
      stripe.forget(id);
      stripe.remember(openMap.slots.swap(current, update));
    } finally {
      stripe.unlock();
    }
    announce(id);
    return true;
  }

  @Override
  public boolean compareAndSetAtomically(List<Swap> swaps, Deadline deadline) {
    checkOpen();
    BitSet stripes = new BitSet();
    swaps.forEach(swap -> stripes.set(LockStripe.indexOf(swap.key().id())));
    boolean swapped;
    openMap.lock(stripes, deadline);
    try {
      openMap.checkFile();
      swapped = swapAll(swaps);
    } finally {
      openMap.unlock(stripes);
    }
    if (swapped) {
      swaps.stream().filter(swap -> !swap.isCheck()).forEach(swap -> announce(swap.key().id()));
    }
    return swapped;
  }

  private boolean swapAll(List<Swap> swaps) {
    List<HeadSlots.Current> olds = new ArrayList<>();
    List<byte[]> heads = new ArrayList<>();
    for (Swap swap : swaps) {
      HeadSlots.Current current = stripeOf(swap.key().id()).find(keys, swap.key().id());
      if (!Arrays.equals(current.head, swap.expected())) {
        return false;
      }
      if (!swap.isCheck()) {
        olds.add(current);
        heads.add(Objects.requireNonNull(swap.update()));
      }
    }
    if (!olds.isEmpty()) {
      olds.forEach(old -> stripeOf(old.id).forget(old.id));
      openMap
          .slots
          .swapAll(openMap.transactions.incrementAndGet(), olds, heads)
          .forEach(current -> stripeOf(current.id).remember(current));
    }
    return true;
  }

  private LockStripe stripeOf(String id) {
    return openMap.stripe(LockStripe.indexOf(id));
  }

  @Override
  public void putEach(Map<Key, byte[]> blobs, Deadline deadline) {
    for (Map.Entry<Key, byte[]> blob : blobs.entrySet()) {
      LockStripe stripe = lock(LockStripe.indexOf(blob.getKey().id()), deadline);
      try {
        openMap.checkFile();
        records.insert(keys.blob(blob.getKey()), blob.getValue());
      } finally {
        stripe.unlock();
      }
    }
  }

  @Override
  public void removeEach(List<Key> blobs, Deadline deadline) {
    for (Key key : blobs) {
      LockStripe stripe = lock(LockStripe.indexOf(key.id()), deadline);
      try {
        openMap.checkFile();
        records.remove(keys.blob(key));
      } finally {
        stripe.unlock();
      }
    }
  }

  @Override
  public Iterator<String> ids(String prefix) {
    return scan(
        Keys.MARKER,
        key -> {
          String id = keys.idOf(key);
          return id.startsWith(prefix) ? id : null;
        });
  }

  @Override
  public Iterator<Key> blobKeys() {
    return scan(Keys.BLOB, keys::keyOf);
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.TRANSACTIONS, Capability.HINTS, Capability.UNIQUE_SCAN);
  }

  @Override
  public int maxValueBytes() {
    return Records.MAX_VALUE_BYTES;
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    OpenMap.Subscriber subscriber = new OpenMap.Subscriber(this, listener);
    openMap.subscribers.add(subscriber);
    return () -> openMap.subscribers.remove(subscriber);
  }

  private void announce(String id) {
    for (OpenMap.Subscriber subscriber : openMap.subscribers) {
      if (subscriber.owner.keys.namespace().equals(keys.namespace())) {
        subscriber.listener.changed(id);
      }
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      openMap.subscribers.removeIf(subscriber -> subscriber.owner.equals(this));
      openMap.release();
    }
  }

  /** Goes through the map a segment at a time. A key never changes segment, so it comes once. */
  private <T> Iterator<T> scan(byte kind, Function<byte[], @Nullable T> decode) {
    AtomicInteger segment = new AtomicInteger();
    return Paging.of(
        () -> {
          List<byte[]> found;
          // Any stripe will do: it only keeps the map from being closed.
          LockStripe stripe = lock(segment.get() % LockStripe.COUNT, OpenMap.NO_DEADLINE);
          try {
            if (segment.get() == records.segments()) {
              return null;
            }
            found = records.keys(segment.getAndIncrement(), each -> each == kind);
          } finally {
            stripe.unlock();
          }
          return found.stream().filter(keys::owns).<T>map(decode).filter(Objects::nonNull).toList();
        });
  }
}
