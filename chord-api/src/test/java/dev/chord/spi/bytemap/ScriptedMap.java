package dev.chord.spi.bytemap;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** One client's view of a shared map, which counts its round trips and lets a test step in. */
final class ScriptedMap implements ByteMap {
  final Map<Key, byte[]> values;
  final AtomicInteger calls = new AtomicInteger();

  /** Runs in place of each swap of a head, which it is given. */
  volatile Predicate<BooleanSupplier> aroundSwap = BooleanSupplier::getAsBoolean;

  volatile Consumer<Key> beforeGet = key -> {};
  volatile Runnable afterPut = () -> {};

  ScriptedMap() {
    this(new ConcurrentHashMap<>());
  }

  ScriptedMap(Map<Key, byte[]> values) {
    this.values = values;
  }

  /** Applies the script to the next swap alone. */
  void onNextSwap(Predicate<BooleanSupplier> script) {
    aroundSwap =
        swap -> {
          aroundSwap = BooleanSupplier::getAsBoolean;
          return script.test(swap);
        };
  }

  List<Key> blobs() {
    return values.keySet().stream().filter(key -> !key.isHead()).toList();
  }

  private <T> T call(Supplier<T> work) {
    calls.incrementAndGet();
    return work.get();
  }

  private byte[] read(Key key) {
    beforeGet.accept(key);
    synchronized (values) {
      return values.get(key);
    }
  }

  private boolean swap(List<Swap> swaps) {
    return aroundSwap.test(
        () -> {
          synchronized (values) {
            if (!swaps.stream().allMatch(s -> Arrays.equals(values.get(s.key()), s.expected()))) {
              return false;
            }
            swaps.forEach(swap -> values.compute(swap.key(), (key, old) -> swap.update()));
            return true;
          }
        });
  }

  @Override
  public byte[] get(Key key, Deadline deadline) {
    return call(() -> read(key));
  }

  @Override
  public List<byte[]> getEach(List<Key> keys, Deadline deadline) {
    return call(() -> keys.stream().map(this::read).toList());
  }

  @Override
  public boolean compareAndSet(Key key, byte[] expected, byte[] update, Deadline deadline) {
    return call(() -> swap(List.of(new Swap(key, expected, update))));
  }

  @Override
  public List<Boolean> compareAndSetEach(List<Swap> swaps, Deadline deadline) {
    return call(() -> swaps.stream().map(swap -> swap(List.of(swap))).toList());
  }

  @Override
  public boolean compareAndSetAtomically(List<Swap> swaps, Deadline deadline) {
    return call(() -> swap(swaps));
  }

  @Override
  public void putEach(Map<Key, byte[]> blobs, Deadline deadline) {
    calls.incrementAndGet();
    values.putAll(blobs);
    afterPut.run();
  }

  @Override
  public void removeEach(List<Key> keys, Deadline deadline) {
    calls.incrementAndGet();
    keys.forEach(values::remove);
  }

  @Override
  public Iterator<String> ids(String prefix) {
    return values.keySet().stream()
        .filter(key -> key.isHead() && key.id().startsWith(prefix))
        .map(Key::id)
        .iterator();
  }

  @Override
  public Iterator<Key> blobKeys() {
    return blobs().iterator();
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.TRANSACTIONS);
  }

  @Override
  public int maxValueBytes() {
    return 4096;
  }

  @Override
  public void close() {}
}
