package dev.chord.store.hazelcast;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import com.hazelcast.partition.PartitionService;
import com.hazelcast.query.Predicate;
import com.hazelcast.query.Predicates;
import dev.chord.spi.Deadline;
import dev.chord.spi.Paging;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lists the keys of a map with one query for each few partitions. A key never changes its
 * partition, so none is missed or repeated when partitions move between pages. {@code
 * IMap.iterator} would fetch the value of every key, each in a call of its own.
 */
final class Scans {
  private static final int KEYS_PER_PAGE = 4096;
  private static final int FIRST_PAGE = 4;
  private static final int GROWTH = 8;

  private final Link link;
  private final Calls calls;
  private final Merges merges;
  private final Duration timeout;
  private volatile List<Object> partitionKeys = List.of();

  Scans(Link link, Calls calls, Merges merges, Duration timeout) {
    this.link = link;
    this.calls = calls;
    this.merges = merges;
    this.timeout = timeout;
  }

  /** Lists what {@code decode} makes of the matching keys, less its nulls. */
  <T> Iterator<T> of(
      IMap<Object, Object> map,
      Predicate<Object, Object> filter,
      Function<Object, @Nullable T> decode) {
    return Paging.of(
        new Supplier<@Nullable List<T>>() {
          private int done;
          private int width = FIRST_PAGE;

          @Override
          public @Nullable List<T> get() {
            if (done == partitionKeys().size()) {
              return null;
            }
            int end = Math.min(partitionKeys().size(), done + width);
            Predicate<Object, Object> query =
                Predicates.multiPartitionPredicate(
                    Set.copyOf(partitionKeys().subList(done, end)), filter);
            Deadline deadline = Deadline.after(timeout);
            Set<Object> keys =
                merges.read(
                    () -> calls.blocking(() -> map.keySet(query), deadline),
                    any -> false,
                    deadline);
            done = end;
            long fitting = (long) width * KEYS_PER_PAGE / Math.max(1, keys.size());
            width = (int) Math.max(1, Math.min(fitting, (long) width * GROWTH));
            return keys.stream().<T>map(decode).filter(Objects::nonNull).toList();
          }
        });
  }

  private List<Object> partitionKeys() {
    if (partitionKeys.isEmpty()) {
      partitionKeys = link.inspect(Scans::findPartitionKeys);
    }
    return partitionKeys;
  }

  /** A query names partitions only by keys that fall into them, so this finds one for each. */
  private static List<Object> findPartitionKeys(HazelcastInstance instance) {
    PartitionService partitions = instance.getPartitionService();
    int count = partitions.getPartitions().size();
    Map<Integer, Object> found = new HashMap<>();
    for (int key = 0; found.isEmpty() || found.size() < count; key++) {
      found.putIfAbsent(partitions.getPartition(key).getPartitionId(), key);
    }
    return List.copyOf(found.values());
  }
}
