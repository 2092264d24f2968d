package dev.chord.bench.backend;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Mailbox;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.Sync;
import dev.chord.bench.workload.Reply;
import dev.chord.bench.workload.Rooms;
import dev.chord.spi.Store;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Rooms in Chord. A delta is lazy, so each reply asks for its changes, as a client would. */
final class ChordRooms implements Rooms {
  /** A cold JVM on a busy machine is slow, which is no failure. */
  static final Duration TIMEOUT = Duration.ofSeconds(60);

  private final Map<String, Context> seeds = new ConcurrentHashMap<>();
  final Chord chord;

  ChordRooms(Store store, Executor pool) {
    chord =
        Chord.builder()
            .store(store)
            .executor(pool)
            .provider(id -> Optional.ofNullable(seeds.remove(id)))
            // On a store without namespaces it would reach other people's contexts.
            .autoCleanup(false)
            .timeout(TIMEOUT)
            .build();
  }

  @Override
  public void seed(String id, Map<String, Object> data, long version) {
    seeds.put(id, Context.of(id, version, data));
    chord.restore(id);
  }

  @Override
  public Reply set(String id, Map<String, Object> data) {
    return reply(chord.set(id, data));
  }

  @Override
  public Reply update(String id, Map<String, Object> changes) {
    return reply(chord.update(id, changes));
  }

  @Override
  public Reply put(String id, String path, Object value) {
    return reply(chord.write(id, Edit.put(path, value)));
  }

  @Override
  public Reply append(String id, String list, Object element) {
    return reply(chord.write(id, Edit.append(list, element)));
  }

  @Override
  public void truncate(String id, String list, int length, int newLength) {
    Edit edit = Edit.remove(list + "/" + (length - 1));
    for (int index = length - 2; index >= newLength; index--) {
      edit = edit.andThen(Edit.remove(list + "/" + index));
    }
    chord.write(id, edit);
  }

  @Override
  public Reply get(String id) {
    Context context = chord.get(id).orElse(null);
    return context == null ? Reply.MISSING : Reply.full(context.version(), context.data());
  }

  @Override
  public Reply sync(String id, long version) {
    return reply(chord.sync(id, version));
  }

  @Override
  public String changesAsJson(String id, long version) {
    Sync answer = chord.sync(id, version);
    if (!(answer instanceof Sync.Changed)) {
      throw new IllegalStateException("The answer for " + id + " is not its changes");
    }
    return Json.write(answer);
  }

  @Override
  public Queue queue(String id) {
    Mailbox<?> mailbox = chord.mailbox(id);
    return new Queue() {
      @Override
      public void set(Map<String, Object> data, Callback callback) {
        report(mailbox.set(data), callback);
      }

      @Override
      public void update(Map<String, Object> changes, Callback callback) {
        report(mailbox.update(changes), callback);
      }

      @Override
      public Reply sync(long version) {
        // A mailbox takes only whole revisions; it answers them by this same read.
        return ChordRooms.this.sync(id, version);
      }
    };
  }

  @Override
  public Runnable subscribe(String id, Consumer<Reply> listener) {
    return chord.subscribe(id, answer -> listener.accept(reply(answer)))::close;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback gets every failure.
  private static void report(CompletableFuture<Commit> write, Callback callback) {
    write.whenComplete(
        (commit, failure) -> {
          if (failure != null) {
            callback.failed(failure);
          } else {
            callback.run(() -> reply(commit));
          }
        });
  }

  private static Reply reply(Commit commit) {
    return Reply.changed(commit.context().version(), commit.delta().changes());
  }

  private static Reply reply(Sync answer) {
    if (answer instanceof Sync.Unchanged unchanged) {
      return Reply.unchanged(unchanged.revision().version());
    } else if (answer instanceof Sync.Changed changed) {
      return Reply.changed(changed.delta().version(), changed.delta().changes());
    } else if (answer instanceof Sync.Full full) {
      return Reply.full(full.context().version(), full.context().data());
    }
    return Reply.MISSING;
  }
}
