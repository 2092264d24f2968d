package dev.chord.store.hazelcast;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.hazelcast.map.IMap;
import com.hazelcast.splitbrainprotection.SplitBrainProtectionException;
import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.bytemap.Swap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

/** Compares and sets, with the map operations that a stock member has. None is ever sent twice. */
final class Swaps {
  /** Stands for a value that is no byte array. It reads as damaged, and so can be purged. */
  static final byte[] FOREIGN = {};

  private static final int LANES = 32;

  private final Link link;
  private final Calls calls;

  Swaps(Link link, Calls calls) {
    this.link = link;
    this.calls = calls;
  }

  boolean one(IMap<Object, Object> map, Swap swap, Deadline deadline) {
    prepare(map, swap, deadline);
    if (link.isAlone()) {
      // Nothing can hang on the network, and a worker would cost as much again as the call.
      try {
        return apply(map, swap);
      } catch (RuntimeException e) {
        throw failed(e);
      }
    }
    return await(link.workers().submit(() -> apply(map, swap), deadline), deadline);
  }

  List<Boolean> each(IMap<Object, Object> map, List<Swap> swaps, Deadline deadline) {
    if (swaps.size() <= 1) {
      return swaps.isEmpty() ? List.of() : List.of(one(map, swaps.get(0), deadline));
    }
    prepare(map, swaps.get(0), deadline);
    Boolean[] results = new Boolean[swaps.size()];
    AtomicInteger next = new AtomicInteger();
    List<Future<Boolean>> lanes = new ArrayList<>();
    try {
      int count = Math.min(swaps.size(), link.isAlone() ? 4 : LANES);
      while (lanes.size() < count && next.get() < results.length) {
        lanes.add(link.workers().submit(() -> drain(map, swaps, next, results), deadline));
      }
      for (Future<Boolean> lane : lanes) {
        await(lane, deadline);
      }
    } finally {
      next.set(results.length);
      lanes.forEach(lane -> lane.cancel(true));
    }
    return Arrays.asList(results);
  }

  private static boolean drain(
      IMap<Object, Object> map, List<Swap> swaps, AtomicInteger next, Boolean[] results) {
    for (int i = next.getAndIncrement(); i < results.length; i = next.getAndIncrement()) {
      results[i] = apply(map, swaps.get(i));
    }
    return true;
  }

  /**
   * Nearly any failure of a swap leaves it in doubt. After trouble a read goes first, so that a
   * write to a cluster that is still away fails for certain.
   */
  private void prepare(IMap<Object, Object> map, Swap swap, Deadline deadline) {
    link.checkOpen();
    if (!calls.isSettled()) {
      calls.pipelined(List.of(Keys.of(swap.key())), map::getAsync, deadline);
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

  private boolean await(Future<Boolean> answer, Deadline deadline) {
    try {
      return answer.get(deadline.remainingNanos(), NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.inDoubt(e);
    } catch (ExecutionException | TimeoutException e) {
      throw failed(Failures.unwrap(e));
    } finally {
      answer.cancel(true);
    }
  }

  /** Returns a {@link StoreException} only if the swap has not run and never will. */
  private RuntimeException failed(Throwable failure) {
    link.setSuspect(true);
    return failure instanceof SplitBrainProtectionException && !link.mayResend()
        ? Failures.certain(failure)
        : Failures.inDoubt(failure);
  }
}
