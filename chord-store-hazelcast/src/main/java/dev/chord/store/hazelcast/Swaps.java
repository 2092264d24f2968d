package dev.chord.store.hazelcast;

import static java.util.Objects.requireNonNull;

import com.hazelcast.map.IMap;
import com.hazelcast.splitbrainprotection.SplitBrainProtectionException;
import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.bytemap.Swap;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/** Compares and sets, with the map operations that a stock member has. It sends none twice. */
final class Swaps {
  /** Stands for a value that is no byte array. It reads as damaged, and so can be purged. */
  static final byte[] FOREIGN = {};

  private final Link link;
  private final Calls calls;

  Swaps(Link link, Calls calls) {
    this.link = link;
    this.calls = calls;
  }

  /** For a single swap, a {@link StoreException} means that it has not run and never will. */
  List<Boolean> each(IMap<Object, Object> map, List<Swap> swaps, Deadline deadline) {
    if (swaps.isEmpty()) {
      return List.of();
    }
    prepare(map, swaps.get(0), deadline);
    try {
      return calls.eachOnce(swaps, swap -> apply(map, swap), deadline);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.inDoubt(e);
    } catch (ExecutionException | TimeoutException e) {
      link.setSuspect(true);
      Throwable failure = Failures.unwrap(e);
      throw failure instanceof SplitBrainProtectionException && !link.mayResend()
          ? Failures.certain(failure)
          : Failures.inDoubt(failure);
    }
  }

  /**
   * Nearly any failure of a swap leaves it in doubt. After trouble a read goes first, so that a
   * write to a cluster that is still away fails for certain.
   */
  private void prepare(IMap<Object, Object> map, Swap swap, Deadline deadline) {
    link.checkOpen();
    if (!calls.isSettled()) {
      calls.each(List.of(Keys.of(swap.key())), map::containsKey, deadline);
    }
    if (!link.isAlone() && deadline.hasPassed()) {
      throw Failures.certain(new TimeoutException());
    }
  }

  private static boolean apply(IMap<Object, Object> map, Swap swap) {
    Object key = Keys.of(swap.key());
    byte[] expected = swap.expected();
    byte[] update = swap.update();
    if (expected == null) {
      return map.putIfAbsent(key, requireNonNull(update)) == null;
    } else if (update != null) {
      return map.replace(key, expected, update);
    } else if (expected != FOREIGN) {
      return map.remove(key, expected);
    }
    Object foreign = map.get(key);
    return foreign != null && !(foreign instanceof byte[]) && map.remove(key, foreign);
  }
}
