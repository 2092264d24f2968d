package dev.chord.store.chronicle;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.bytemap.ByteMap;
import dev.chord.spi.bytemap.Key;
import dev.chord.spi.bytemap.Swap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One namespace of a volume, as a byte map. */
final class NamespaceMap implements ByteMap {
  private final Volume volume;
  private final Records records;
  private final Keys keys;
  private final AtomicBoolean closed = new AtomicBoolean();

  NamespaceMap(Volume volume, String namespace) {
    this.volume = volume;
    records = volume.records;
    keys = new Keys(namespace);
  }

  void checkOpen() {
    if (closed.get()) {
      throw Stripe.closedError();
    }
  }

  private Stripe lock(int index, Deadline deadline) {
    checkOpen();
    Stripe stripe = volume.stripe(index);
    stripe.lock(deadline);
    return stripe;
  }

  @Override
  public byte @Nullable [] get(Key key, Deadline deadline) {
    Stripe stripe = lock(Stripe.indexOf(key.id()), deadline);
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
    Stripe stripe = lock(Stripe.indexOf(id), deadline);
    try {
      HeadSlots.Stored stored = stripe.find(keys, id);
      if (!Arrays.equals(stored.head, expected)) {
        return false;
      }
      stripe.forget(id);
      stripe.remember(volume.slots.swap(stored, update));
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
    swaps.forEach(swap -> stripes.set(Stripe.indexOf(swap.key().id())));
    boolean swapped = volume.locked(stripes, deadline, () -> swapAll(swaps));
    if (swapped) {
      swaps.stream().filter(swap -> !swap.isCheck()).forEach(swap -> announce(swap.key().id()));
    }
    return swapped;
  }

  private boolean swapAll(List<Swap> swaps) {
    List<HeadSlots.Stored> olds = new ArrayList<>();
    List<byte[]> heads = new ArrayList<>();
    for (Swap swap : swaps) {
      HeadSlots.Stored stored = stripeOf(swap.key().id()).find(keys, swap.key().id());
      if (!Arrays.equals(stored.head, swap.expected())) {
        return false;
      }
      if (!swap.isCheck()) {
        olds.add(stored);
        heads.add(Objects.requireNonNull(swap.update()));
      }
    }
    if (!olds.isEmpty()) {
      olds.forEach(old -> stripeOf(old.id).forget(old.id));
      volume
          .slots
          .swapAll(volume.transactions.incrementAndGet(), olds, heads)
          .forEach(stored -> stripeOf(stored.id).remember(stored));
    }
    return true;
  }

  private Stripe stripeOf(String id) {
    return volume.stripe(Stripe.indexOf(id));
  }

  @Override
  public void putEach(Map<Key, byte[]> blobs, Deadline deadline) {
    for (Map.Entry<Key, byte[]> blob : blobs.entrySet()) {
      Stripe stripe = lock(Stripe.indexOf(blob.getKey().id()), deadline);
      try {
        records.insert(keys.blob(blob.getKey()), blob.getValue());
      } finally {
        stripe.unlock();
      }
    }
  }

  @Override
  public void removeEach(List<Key> blobs, Deadline deadline) {
    for (Key key : blobs) {
      Stripe stripe = lock(Stripe.indexOf(key.id()), deadline);
      try {
        records.remove(keys.blob(key));
      } finally {
        stripe.unlock();
      }
    }
  }

  @Override
  public Iterator<String> ids(String prefix) {
    return new Scan<>(
        Keys.MARKER,
        key -> {
          String id = keys.idOf(key);
          return id.startsWith(prefix) ? id : null;
        });
  }

  @Override
  public Iterator<Key> blobKeys() {
    return new Scan<>(Keys.BLOB, keys::keyOf);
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
    Volume.Subscriber subscriber = new Volume.Subscriber(this, listener);
    volume.subscribers.add(subscriber);
    return () -> volume.subscribers.remove(subscriber);
  }

  private void announce(String id) {
    for (Volume.Subscriber subscriber : volume.subscribers) {
      if (subscriber.owner.keys.namespace().equals(keys.namespace())) {
        subscriber.listener.changed(id);
      }
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      volume.subscribers.removeIf(subscriber -> subscriber.owner.equals(this));
      volume.release();
    }
  }

  /** Goes through the map a segment at a time. A key never changes segment, so it comes once. */
  private final class Scan<T> implements Iterator<T> {
    private final byte kind;
    private final Function<byte[], @Nullable T> decode;
    private Iterator<T> page = Collections.emptyIterator();
    private int segment;

    Scan(byte kind, Function<byte[], @Nullable T> decode) {
      this.kind = kind;
      this.decode = decode;
    }

    @Override
    public boolean hasNext() {
      while (!page.hasNext()) {
        List<byte[]> found;
        // Any stripe will do: it only keeps the map from being closed.
        Stripe stripe = lock(segment % Stripe.COUNT, Volume.NEVER);
        try {
          if (segment == records.segments()) {
            return false;
          }
          found = records.keys(segment++, each -> each == kind);
        } finally {
          stripe.unlock();
        }
        page = found.stream().filter(keys::owns).<T>map(decode).filter(Objects::nonNull).iterator();
      }
      return true;
    }

    @Override
    public T next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return page.next();
    }
  }
}
