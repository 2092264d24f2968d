package dev.chord.spi.bytemap;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A map from {@link Key} to bytes with compare-and-set, which {@link ByteMapStore} turns into a
 * store. Each context has one <em>head</em>, a value of at most 2 KiB that changes by
 * compare-and-set, and any number of <em>blobs</em>, which are written once and later removed.
 *
 * <p>Five methods are required; the others make it faster or add a capability. All are called from
 * many threads. Operations on one key must be linearizable, and a back end that can lose its latest
 * writes must keep all keys of one id together, so that they lose them in order. Arrays are shared,
 * not copied: nobody may change one that was passed or returned.
 *
 * <p>A method that fails throws {@link StoreUnavailableException} if trying again may help, and
 * {@link StoreException} otherwise. A wait ends at the {@link Deadline} or on an interrupt, with
 * the thread's interrupt status kept. The back end may run a write twice, as after a failover, so
 * long as no run comes after the method has returned normally.
 */
public interface ByteMap extends AutoCloseable {

  /** Returns the key's value, or null if it has none. */
  byte @Nullable [] get(Key key, Deadline deadline);

  /**
   * Sets or removes a value, if the present one has the expected bytes. They are never both null.
   *
   * @param expected the present value, or null if there must be none
   * @param update the new value, or null to remove the key, which must work in a full map
   * @return whether it matched; false is also fine from a second run that met the first one's value
   * @throws StoreException only if it is certain that nothing has changed or will
   * @throws OutcomeUnknownException if the change may have been made, or may yet be; any exception
   *     that is no {@code StoreException} is taken to mean this
   */
  boolean compareAndSet(
      Key key, byte @Nullable [] expected, byte @Nullable [] update, Deadline deadline);

  /**
   * Lists the ids that have a head and begin with {@code prefix}, on the terms of {@link
   * dev.chord.spi.Store#scan}.
   */
  Iterator<String> ids(String prefix);

  /** Lists the keys of all blobs, lazily and on the same terms as {@link #ids}. */
  Iterator<Key> blobKeys();

  /** Releases what the map opened, and nothing that it was given. A second call does nothing. */
  @Override
  void close();

  /**
   * Returns which of {@link Capability#TRANSACTIONS}, {@link Capability#HINTS} and {@link
   * Capability#UNIQUE_SCAN} the map has; by default none.
   */
  default Set<Capability> capabilities() {
    return Set.of();
  }

  /**
   * Returns the size at which blobs are split: at least 2,048, and 65,536 by default. It may change
   * between runs without harm to what is stored.
   */
  default int maxValueBytes() {
    return 64 * 1024;
  }

  /**
   * Gets up to 128 heads or blobs, with no atomicity between them. A remote map pipelines this.
   *
   * @return one value or null per key, in order
   */
  default List<byte @Nullable []> getEach(List<Key> keys, Deadline deadline) {
    List<byte @Nullable []> values = new ArrayList<>(keys.size());
    for (Key key : keys) {
      values.add(get(key, deadline));
    }
    return values;
  }

  /**
   * Stores up to 128 blobs. No key ever gets two different values, so a plain put will do. If it
   * throws, any of them may have been stored.
   */
  default void putEach(Map<Key, byte[]> blobs, Deadline deadline) {
    blobs.forEach((key, value) -> compareAndSet(key, null, value, deadline));
  }

  /**
   * Removes up to 128 blobs, of which some may be absent. The default reads each one first, which a
   * plain remove saves. If it throws, any of them may have been removed.
   */
  default void removeEach(List<Key> keys, Deadline deadline) {
    for (Key key : keys) {
      byte[] value = get(key, deadline);
      if (value != null) {
        compareAndSet(key, value, null, deadline);
      }
    }
  }

  /**
   * Swaps up to 128 distinct heads, each as by {@link #compareAndSet}, with no atomicity between
   * them. A remote map pipelines this. If it throws, whatever it throws, any may have been swapped.
   *
   * @return one result per swap, in order
   */
  default List<Boolean> compareAndSetEach(List<Swap> swaps, Deadline deadline) {
    List<Boolean> results = new ArrayList<>(swaps.size());
    for (Swap swap : swaps) {
      results.add(compareAndSet(swap.key(), swap.expected(), swap.update(), deadline));
    }
    return results;
  }

  /**
   * Swaps distinct heads as one step, if all match: no reader, and no recovery after a crash, sees
   * some without the others. Some may be {@linkplain Swap#isCheck() checks}; none removes a head.
   * Failures are reported as by {@link #compareAndSet}. Called only with {@link
   * Capability#TRANSACTIONS}.
   *
   * @return whether all matched
   */
  default boolean compareAndSetAtomically(List<Swap> swaps, Deadline deadline) {
    throw new StoreException("This store cannot commit several contexts atomically");
  }

  /**
   * Starts telling the listener of each head that is set or removed, on the terms of {@link
   * dev.chord.spi.Store#listen}. Called only with {@link Capability#HINTS}.
   *
   * @return what stops the hints; closing it does not throw
   */
  default AutoCloseable listen(HintListener listener, Deadline deadline) {
    return () -> {};
  }

  /**
   * Does {@link #listen} for selected ids, on the terms of {@link
   * dev.chord.spi.Store#listenToSome}. By default the listener hears of all.
   */
  default HintSelection listenToSome(HintListener listener, Deadline deadline) {
    return HintSelection.ofAll(listen(listener, deadline));
  }
}
