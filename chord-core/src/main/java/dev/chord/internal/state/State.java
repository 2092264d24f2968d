package dev.chord.internal.state;

import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.value.HeapChange;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.spi.Mark;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** A context's log as of one entry, decoded. Immutable, apart from two memos. */
public sealed class State permits OutlineState {
  /** The bits of an origin that count restores; the others stay as long as the context does. */
  private static final long RESTORES = 0xffff;

  /** The heap that a state takes apart from its history, with its place in a cache or a store. */
  private static final long OVERHEAD = 640;

  private final Mark mark;
  private final History history;
  private final Lifetime lifetime;
  private final long origin;
  private final LogInfo log;
  private final ObjectValue bookkeeping;

  /** Clients tend to lag alike. A race only loses the memo. */
  private Sync.@Nullable Changed lastAnswer;

  /** The heap that the history takes, in words of 8 bytes; 0 until it is asked for. */
  private int historyWords;

  public State(
      Mark mark,
      History history,
      Lifetime lifetime,
      long origin,
      LogInfo log,
      ObjectValue bookkeeping) {
    this.bookkeeping = bookkeeping;
    this.mark = mark;
    this.history = history;
    this.lifetime = lifetime;
    this.origin = origin;
    this.log = log;
  }

  public static @Nullable Mark markOf(@Nullable State state) {
    return state == null ? null : state.mark;
  }

  public static boolean isClaimed(@Nullable State state) {
    return state != null && state.log.claimMillis() > 0;
  }

  /** Returns the state, unless its context has expired. The clock is read only if it can have. */
  public static @Nullable State live(@Nullable State state, InstantSource clock) {
    return state == null || (state.lifetime.isFinite() && state.lifetime.isOverAt(clock.millis()))
        ? null
        : state;
  }

  public Mark mark() {
    return mark;
  }

  public History history() {
    return history;
  }

  public Context head() {
    return history.head();
  }

  public Lifetime lifetime() {
    return lifetime;
  }

  /** Returns what tells this context from one that had the same id before it. */
  public long origin() {
    return origin;
  }

  /** Returns the origin that a context has once it has been restored. */
  static long restored(long origin) {
    return (origin & ~RESTORES) | ((origin + 1) & RESTORES);
  }

  /** Returns whether this is the context that had that origin, though it may have been restored. */
  public boolean descendsFrom(long earlier) {
    return (origin & ~RESTORES) == (earlier & ~RESTORES);
  }

  /**
   * Returns what is kept beside the data and makes no version: {@link RetryKeys} and {@link
   * Members}.
   */
  public ObjectValue bookkeeping() {
    return bookkeeping;
  }

  public LogInfo log() {
    return log;
  }

  /** Returns the size of the data and the kept deltas. */
  public long size() {
    return Values.size(head().data()) + history.weight() + bookkeeping.root.size;
  }

  /**
   * Returns an upper estimate of the heap that keeping this takes. Given an earlier state of the
   * context that was weighed, it costs only what has changed since.
   */
  public long heapBytes(@Nullable State earlier) {
    if (historyWords == 0) {
      long bytes =
          earlier == null || earlier.historyWords == 0
              ? HistoryHeap.of(history)
              : HistoryHeap.of(history, earlier.history, 8L * earlier.historyWords);
      historyWords = (int) Math.min(bytes / 8, Integer.MAX_VALUE);
    }
    long trees = 8L * historyWords;
    long lastChanges = Math.min(history.weight(), trees) / 2;
    long writers = 64L * log.ledger().lines().size();
    long books = 5 * bookkeeping.root.size;
    return OVERHEAD + HeapChange.weigh(head().id()) + writers + trees + lastChanges + books;
  }

  /** Answers a client that holds a version; with that very revision, if one is given. */
  public Sync answer(long version, @Nullable Revision exact, Rules rules, InstantSource clock) {
    Context head = head();
    if (version == head.version()) {
      return exact == null || exact.equals(head.revision())
          ? new Sync.Unchanged(head.revision())
          : new Sync.Full(head);
    }
    Context held = history.at(version, rules, clock.millis());
    if (held == null || (exact != null && !exact.equals(held.revision()))) {
      return new Sync.Full(head);
    }
    Sync.Changed answer = lastAnswer;
    if (answer == null || !held.revision().equals(answer.delta().base().orElse(null))) {
      answer = new Sync.Changed(Delta.between(held, head));
      lastAnswer = answer;
    }
    return answer;
  }
}
