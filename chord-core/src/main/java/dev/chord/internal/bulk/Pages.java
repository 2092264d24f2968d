package dev.chord.internal.bulk;

import dev.chord.api.CorruptDataException;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.States;
import dev.chord.spi.Capability;
import dev.chord.spi.Store;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the states of many ids in pages, whose length follows the size of the contexts. */
public final class Pages {
  static final int MAX_LENGTH = 256;
  static final long MAX_BYTES = 2 << 20;

  /** An id with its state, none, or the reason that it cannot be read. */
  public record Item(String id, @Nullable State state, @Nullable CorruptDataException damage) {
    public @Nullable State live(InstantSource clock) {
      if (damage != null) {
        throw damage;
      }
      return State.live(state, clock);
    }
  }

  private final Source source;
  private final Iterator<String> ids;
  private final Predicate<? super String> wanted;
  private int length = 8;
  private boolean broken;

  private Pages(Source source, Iterator<String> ids, Predicate<? super String> wanted) {
    this.source = source;
    this.ids = ids;
    this.wanted = wanted;
  }

  /** Where pages come from. */
  public record Source(
      Calls calls, Store store, Function<List<String>, List<@Nullable State>> reader) {

    /** Pages through the store, meeting each id once. That takes memory if its scans can repeat. */
    public Pages scan(String prefix, Predicate<? super String> wanted) {
      if (store.capabilities().contains(Capability.UNIQUE_SCAN)) {
        return scanWithRepeats(prefix, wanted);
      }
      Set<String> seen = new HashSet<>();
      return scanWithRepeats(prefix, id -> wanted.test(id) && seen.add(id));
    }

    /** Pages through the store, for work that can be done twice. No page repeats an id. */
    public Pages scanWithRepeats(String prefix, Predicate<? super String> wanted) {
      try {
        return new Pages(this, store.scan(prefix), wanted);
      } catch (RuntimeException e) {
        throw States.failure(e);
      }
    }

    public Pages of(Collection<String> ids) {
      return new Pages(this, new LinkedHashSet<>(ids).iterator(), id -> true);
    }
  }

  public boolean hasNext() {
    source.calls().checkOpen();
    return fromScan(ids::hasNext);
  }

  private <T> T fromScan(Supplier<T> step) {
    try {
      return step.get();
    } catch (RuntimeException e) {
      broken = true;
      throw States.failure(e);
    }
  }

  /** Returns whether the scan itself has failed. If only a page did, the next can be read. */
  public boolean isBroken() {
    return broken;
  }

  public List<Item> next() {
    return next(MAX_LENGTH);
  }

  public List<Item> next(long most) {
    Set<String> page = new LinkedHashSet<>();
    while (page.size() < Math.min(length, most) && hasNext()) {
      String id = fromScan(ids::next);
      if (wanted.test(id)) {
        page.add(id);
      }
    }
    List<Item> items = read(List.copyOf(page));
    long largest = 1;
    for (Item item : items) {
      largest = Math.max(largest, item.state() == null ? 0 : item.state().size());
    }
    length = (int) Math.max(1, Math.min(Math.min(4L * length, MAX_LENGTH), MAX_BYTES / largest));
    return items;
  }

  private List<Item> read(List<String> page) {
    List<Item> items = new ArrayList<>();
    try {
      List<@Nullable State> read = source.reader().apply(page);
      for (int i = 0; i < page.size(); i++) {
        items.add(new Item(page.get(i), read.get(i), null));
      }
    } catch (CorruptDataException damage) {
      if (page.size() == 1) {
        return List.of(new Item(page.get(0), null, damage));
      }
      page.forEach(id -> items.addAll(read(List.of(id))));
    }
    return items;
  }
}
