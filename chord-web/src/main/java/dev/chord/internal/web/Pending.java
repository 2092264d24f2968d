package dev.chord.internal.web;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.web.access.View;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Blocking stand-ins for calls that the engine lacks. Keys, views and judges do not work. */
@SuppressWarnings("DoNotCallSuggester")
public final class Pending {
  private final Chord chord;

  private Pending(Chord chord) {
    this.chord = chord;
  }

  public static Pending async(Chord chord) {
    return new Pending(chord);
  }

  /** A value that stays until it is closed. */
  public record Presence(Chord chord, String id, String path) {
    public CompletableFuture<?> setAsync(@Nullable Object value) {
      return now(() -> chord.write(id, Edit.put(path, value).orCreate()));
    }

    public CompletableFuture<?> closeAsync() {
      return now(() -> chord.write(id, Edit.remove(path)));
    }
  }

  private static <T> CompletableFuture<T> now(Supplier<T> call) {
    return CompletableFuture.supplyAsync(call, Runnable::run);
  }

  public CompletableFuture<Presence> join(String id, String path, @Nullable Object value) {
    Presence presence = new Presence(chord, id, path);
    return presence.setAsync(value).thenApply(done -> presence);
  }

  public CompletableFuture<Optional<Context>> get(String id) {
    return now(() -> chord.get(id));
  }

  public CompletableFuture<Boolean> delete(String id) {
    return now(() -> chord.delete(id));
  }

  public CompletableFuture<Boolean> delete(String id, Revision revision) {
    return now(
        () -> {
          chord.delete(id, revision);
          return true;
        });
  }

  public CompletableFuture<Commit> write(String id, Function<@Nullable Context, Edit> decide) {
    return now(
        () -> {
          while (true) {
            Context seen = chord.get(id).orElse(null);
            Edit edit = decide.apply(seen);
            try {
              return chord.write(id, seen == null ? edit : edit.ifRevision(seen.revision()));
            } catch (ConditionFailedException e) {
              if (chord.get(id).equals(Optional.ofNullable(seen))) {
                throw e;
              }
            }
          }
        });
  }

  public static Edit once(Edit edit, String key) {
    throw new UnsupportedOperationException();
  }

  public static Edit once(Edit edit, String key, Instant firstSent) {
    throw new UnsupportedOperationException();
  }

  public static Edit checkedBy(Edit edit, Consumer<Delta> judge) {
    throw new UnsupportedOperationException();
  }

  public static ObjectValue applyTo(Edit edit, ObjectValue data) {
    throw new UnsupportedOperationException();
  }

  public static Revision revision(String name, Revision revision) {
    return new Revision(revision.version(), revision.stamp() ^ name.hashCode());
  }

  public static CompletableFuture<Subscription> subscribeAsync(Watch watch, Consumer<Sync> to) {
    return now(() -> watch.subscribe(to));
  }

  public static CompletableFuture<Sync> sync(
      Chord chord, String id, View view, @Nullable Revision from) {
    if (!view.isWhole()) {
      throw new UnsupportedOperationException();
    }
    return now(() -> chord.sync(id, from));
  }
}
