package dev.chord.store.memory;

import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps count of a bounded store and chooses what goes, by a clock with counters: each use earns a
 * context a credit, up to three, and each pass of the hand costs one. A cache library does not
 * serve here: it evicts by itself, and a context must stay if its export fails.
 */
final class Bound {
  private static final int MAX_CREDIT = 3;

  private static final class Usage {
    final String id;
    long size;

    /** Raced on by readers, who take no lock; a lost count does no harm. */
    int credit;

    Usage(String id) {
      this.id = id;
    }
  }

  private final long maxContexts;
  private final long maxBytes;
  private final Map<String, Usage> usages = new ConcurrentHashMap<>();

  /** In the order in which the hand comes to them. */
  private final Set<Usage> ring = new LinkedHashSet<>();

  private @Nullable Usage newest;
  private long bytes;

  Bound(long maxContexts, long maxBytes) {
    this.maxContexts = maxContexts;
    this.maxBytes = maxBytes;
  }

  void used(String id) {
    Usage usage = usages.get(id);
    if (usage != null && usage.credit < MAX_CREDIT) {
      usage.credit++;
    }
  }

  /** Records a log as it is now, which is right in whatever order racing commits get here. */
  synchronized void account(String id, Supplier<@Nullable Link> current) {
    Link head = current.get();
    Usage usage = head == null ? usages.remove(id) : usages.computeIfAbsent(id, Usage::new);
    if (usage == null) {
      return;
    }
    bytes -= usage.size;
    if (head == null) {
      ring.remove(usage);
    } else {
      usage.size = head.size();
      bytes += usage.size;
      ring.add(usage);
      newest = usage;
    }
  }

  /** The context written last is spared, even if it alone is past the bound. */
  synchronized Optional<String> nextEviction() {
    if (ring.size() < 2 || (ring.size() <= maxContexts && bytes <= maxBytes)) {
      return Optional.empty();
    }
    // Readers earn credit meanwhile, so the hand stops asking after so many rounds.
    for (long patience = (long) ring.size() * MAX_CREDIT; ; patience--) {
      Usage usage = ring.iterator().next();
      ring.remove(usage);
      ring.add(usage);
      if (usage != newest && (usage.credit-- <= 0 || patience <= 0)) {
        usage.credit = 0;
        return Optional.of(usage.id);
      }
    }
  }
}
