package dev.chord.engine;

import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.internal.value.Values;
import dev.chord.state.Draft;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What goes with a commit, whichever way it is made: exports before, and notices after. */
public final class Effects {
  private final @Nullable Consumer<? super Context> exporter;
  private final @Nullable StateCache cache;
  private final Counters counters;
  private volatile @Nullable Consumer<String> onChange;
  private volatile @Nullable Runnable onFirstTtl;

  Effects(Settings settings, @Nullable StateCache cache, Counters counters) {
    this.exporter = settings.removalExporter();
    this.cache = cache;
    this.counters = counters;
  }

  /** Sets who hears of changes, this instance's and hinted ones. It must not block or throw. */
  public void onChange(Consumer<String> listener) {
    onChange = listener;
  }

  /** Sets what runs when a context with a deadline is first met. */
  public void onFirstTtl(Runnable action) {
    onFirstTtl = action;
  }

  void sawTtl() {
    Runnable action = onFirstTtl;
    if (action != null) {
      onFirstTtl = null;
      action.run();
    }
  }

  boolean mustExport(Draft draft) {
    return exporter != null && draft.expired() != null;
  }

  void exportExpired(Draft draft) {
    Context expired = draft.expired();
    if (expired != null) {
      exportBeforeRemoval(expired);
    }
  }

  void exportBeforeRemoval(Context context) {
    if (exporter != null) {
      export(exporter, context);
    }
  }

  /** Runs an exporter, and names the context if it throws. */
  public static void export(Consumer<? super Context> exporter, Context context) {
    try {
      exporter.accept(context);
    } catch (Throwable e) {
      throw new ChordException(
          "The exporter failed on " + Values.quote(context.id()) + ", which is kept: " + e, e);
    }
  }

  void committed(Draft draft) {
    counters.writes.add(draft.writes());
    if (draft.expired() != null) {
      counters.expirations.increment();
    }
    if (draft.lifetime().isFinite()) {
      sawTtl();
    }
    changed(draft.id());
  }

  void conflicted() {
    counters.conflicts.increment();
  }

  /** Notes that the store may hold something newer than the cache. */
  void hinted(String id) {
    if (cache != null) {
      cache.doubt(id);
    }
    changed(id);
  }

  /** Notes that the cached state may be no help at all. */
  void unsure(String id) {
    if (cache != null) {
      cache.forget(id);
    }
    changed(id);
  }

  private void changed(String id) {
    Consumer<String> listener = onChange;
    if (listener != null) {
      listener.accept(id);
    }
  }
}
