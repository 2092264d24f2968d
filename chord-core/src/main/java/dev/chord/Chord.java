package dev.chord;

import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.DeltaFormatter;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.api.TypeRef;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps contexts, which are versioned JSON objects, in a store, and brings clients up to date.
 *
 * <pre>{@code
 * try (Chord chord = Chord.open("memory:")) {
 *   Revision seen = chord.set("user:369", Map.of("status", "online")).context().revision();
 *   chord.update("user:369", Map.of("status", "away"));
 *   Sync answer = chord.sync("user:369", seen);   // one delta
 * }
 * }</pre>
 *
 * <p>Thread-safe; any number of instances, in any number of JVMs, may share a store. Each write is
 * atomic and raises the version by one, unless it changes nothing. Input is copied, and results are
 * deeply immutable. Failures are {@link dev.chord.api.ChordException}s; a write that throws has
 * changed nothing, unless it throws {@link dev.chord.api.OutcomeUnknownException}.
 *
 * <p>A call blocks until the store has answered, within the builder's {@linkplain
 * ChordBuilder#timeout timeout}. An interrupt can end a wait early, with a {@code ChordException},
 * and the thread stays interrupted. An id is any Unicode text that is not empty. A bad id, value,
 * patch or path is an {@link dev.chord.api.InvalidInputException}.
 */
public final class Chord implements AutoCloseable {
  /** Removes a key, as the value of that key in the maps of an {@link #update}. */
  public static final Object REMOVE = Engine.REMOVE;

  private final Engine engine;
  private final DeltaFormatter<?> formatter;
  private final AtomicBoolean closing = new AtomicBoolean();

  Chord(Engine engine, DeltaFormatter<?> formatter) {
    this.engine = engine;
    this.formatter = formatter;
  }

  /**
   * Opens the store that the system property {@code chord.store} names, else the environment
   * variable {@code CHORD_STORE}, else the only one on the class or module path. The caller closes
   * the instance.
   *
   * @throws dev.chord.api.ChordException if there is no store or there are several, or it cannot be
   *     opened
   */
  public static Chord open() {
    return builder().build();
  }

  /**
   * Opens the store at a URI, such as {@code memory:} or {@code redis://localhost}. The caller
   * closes the instance.
   *
   * @throws dev.chord.api.InvalidInputException if the URI is malformed, no installed store has its
   *     scheme, or an option is unknown
   * @throws dev.chord.api.StoreException if the store cannot be opened
   */
  public static Chord open(String uri) {
    return builder().store(uri).build();
  }

  /** Returns a builder, for all other options. */
  public static ChordBuilder builder() {
    return new ChordBuilder();
  }

  /** Replaces a context's data, or creates it at version 1. */
  public Commit set(String id, Map<String, ?> data) {
    return write(id, Edit.set(data));
  }

  /**
   * Replaces a context's data by a record, POJO or {@code JsonNode}, or creates it. JSON text goes
   * through {@link dev.chord.api.Json#parseObject(String)} first.
   */
  public Commit set(String id, Object data) {
    return write(id, Edit.set(data));
  }

  /**
   * Merges changes in: objects merge, and anything else, a list or null too, replaces. {@link
   * #REMOVE} removes a key.
   *
   * @throws dev.chord.api.ContextNotFoundException if there is no such context
   */
  public Commit update(String id, Map<String, ?> changes) {
    return write(id, Edit.update(changes));
  }

  /** Applies an RFC 7396 merge patch, in which null removes. It creates a missing context. */
  public Commit mergePatch(String id, String json) {
    return write(id, Edit.mergePatch(json));
  }

  /**
   * Applies an RFC 6902 JSON Patch, all of it or none.
   *
   * @throws dev.chord.api.ConditionFailedException if a {@code test} fails
   * @throws dev.chord.api.InvalidInputException if the patch is malformed, or another operation
   *     does not fit the data
   * @throws dev.chord.api.ContextNotFoundException if there is no such context
   */
  public Commit patch(String id, String json) {
    return write(id, Edit.patch(json));
  }

  /**
   * Replaces the data by a function of it; a missing context is created from an empty map. The
   * function gets an immutable map, and returns all the new data, never null. It may run more than
   * once, and on another writer's thread, and must not write to this context. What it throws
   * reaches the caller as it is.
   */
  public Commit compute(String id, UnaryOperator<Map<String, @Nullable Object>> function) {
    return write(id, Edit.compute(function));
  }

  /** Makes any write: also one by path, with a condition, or with a TTL. */
  public Commit write(String id, Edit edit) {
    return engine.write(id, edit);
  }

  /** Returns the context, if it exists. */
  public Optional<Context> get(String id) {
    return engine.get(id);
  }

  /** Returns the context as it was at a version, if that is still kept. */
  public Optional<Context> get(String id, long version) {
    return engine.get(id, version);
  }

  /** Returns whether the context exists. */
  public boolean exists(String id) {
    return engine.exists(id);
  }

  /** Answers a client that holds nothing: {@link Sync.Full} or {@link Sync.Missing}. */
  public Sync sync(String id) {
    return engine.sync(id, 0, null);
  }

  /** Answers a client that holds a revision, or nothing if that is null. */
  public Sync sync(String id, @Nullable Revision known) {
    return engine.sync(id, known == null ? 0 : known.version(), known);
  }

  /**
   * Answers a client that holds a version. A bare version cannot tell that the context was deleted
   * and recreated, restored, or rolled back by a failover, and has reached that number again with
   * other data; the client would then end up wrong. Prefer {@link #sync(String, Revision)}.
   */
  public Sync sync(String id, long version) {
    return engine.sync(id, version, null);
  }

  /**
   * Formats a delta with the builder's {@linkplain ChordBuilder#formatter formatter}, for {@link
   * dev.chord.api.Json#write}. For a typed result, call a {@link DeltaFormatter} itself.
   */
  public Object format(Delta delta) {
    return formatter.format(delta);
  }

  /** Deletes a context with its history, even a damaged one, and returns whether it existed. */
  public boolean delete(String id) {
    return engine.delete(id);
  }

  /**
   * Deletes a context that is at a revision.
   *
   * @throws dev.chord.api.ConditionFailedException if it is at another, or is missing
   */
  public void delete(String id, Revision expected) {
    engine.take(Operation.DELETE, id, Objects.requireNonNull(expected, "expected"));
  }

  /** Deletes a context and returns it. Of several callers, one gets it. */
  public Optional<Context> take(String id) {
    return engine.take(Operation.TAKE, id, null);
  }

  /** Delivers the context's state and then its changes, as {@link Watch} describes. */
  public Subscription subscribe(String id, Consumer<Sync> listener) {
    return watch(id).subscribe(listener);
  }

  /** Returns the other ways to subscribe: from a revision, under a path, by key, as a publisher. */
  public Watch watch(String id) {
    return engine.watch(id);
  }

  /** Returns a map view of the context's top-level keys. */
  public <V> ContextMap<V> asMap(String id, Class<V> type) {
    return asMap(id, "", type);
  }

  /** Returns a map view of the object at a JSON Pointer. It is empty while nothing is there. */
  public <V> ContextMap<V> asMap(String id, String path, Class<V> type) {
    return engine.asMap(id, path, type);
  }

  /** Returns a map view of the context's top-level keys, with values of a generic type. */
  public <V> ContextMap<V> asMap(String id, TypeRef<V> type) {
    return asMap(id, "", type);
  }

  /** Returns a map view of the object at a JSON Pointer, with values of a generic type. */
  public <V> ContextMap<V> asMap(String id, String path, TypeRef<V> type) {
    return engine.asMap(id, path, type.type());
  }

  /**
   * Puts a member's value at a JSON Pointer, for as long as its holder is alive: it goes when the
   * holder or this instance is closed, and within the {@linkplain ChordBuilder#presenceLease lease}
   * if this JVM dies. A missing context is created. The path must not lead through a list.
   */
  public Presence join(String id, String path, @Nullable Object value) {
    return engine.join(id, path, value);
  }

  /** Returns the calls that never block. {@link Watch} has those for subscribing. */
  public AsyncChord async() {
    return engine.async;
  }

  /** Returns a handle that queues commands for a context. */
  @SuppressWarnings("NullAway") // Null is the only Void.
  public Mailbox<@Nullable Void> mailbox(String id) {
    return engine.<@Nullable Void>mailbox(id, null);
  }

  /** Returns a handle that queues commands for a context, and gives them this state. */
  public <S> Mailbox<S> mailbox(String id, S state) {
    return engine.mailbox(id, state);
  }

  /**
   * Runs a function over the named contexts, commits all its writes or none, and returns its
   * result. It runs on this thread, sees the contexts as they were at one moment, and may run more
   * than once. If it throws, nothing is written and the caller gets what it threw. Within it, a
   * write through this instance is refused, and a read through this instance does not see the
   * transaction's writes.
   *
   * @throws dev.chord.api.InvalidInputException if no context is named
   * @throws dev.chord.api.StoreException before the function runs, if the store cannot commit these
   *     contexts together
   */
  public <T extends @Nullable Object> T transaction(
      Collection<String> ids, Function<? super Transaction, ? extends T> function) {
    return engine.transaction(ids, function);
  }

  /** Returns whether this thread is within a transaction's function, on this instance. */
  public boolean inTransaction() {
    return engine.inTransaction();
  }

  /** Returns the calls that read, write, list, count and delete many contexts. */
  public Contexts contexts() {
    return engine.contexts;
  }

  /** Returns the calls that set and read when contexts expire. */
  public Expiry expiry() {
    return engine.expiry;
  }

  /** Returns the cleanup and its scheduler. */
  public Cleanup cleanup() {
    return engine.cleanup;
  }

  /**
   * Hands the context to the builder's {@linkplain ChordBuilder#exporter exporter}, on this thread,
   * and returns it. The context stays.
   *
   * @throws dev.chord.api.ContextNotFoundException if there is no such context
   * @throws dev.chord.api.ChordException if there is no exporter, or with what it threw as the
   *     cause
   */
  public Context export(String id) {
    return engine.export(id);
  }

  /**
   * Sets the context to the data and version that the builder's {@linkplain ChordBuilder#provider
   * provider} has, with a new stamp and no older history, and returns it. It replaces a context
   * that exists, even a damaged one. A TTL of the context's own keeps running.
   *
   * @throws dev.chord.api.ContextNotFoundException if the provider has none
   * @throws dev.chord.api.ChordException if there is no provider, or with what it threw as the
   *     cause
   */
  public Context restore(String id) {
    return engine.restore(id);
  }

  /**
   * Writes every context to a JSON Lines file, compressed if its name ends in {@code .gz}, and
   * returns how many. The file appears whole or not at all. Writes may go on meanwhile: each
   * context is in some state that it had during the call.
   */
  public long dump(Path file) {
    return engine.dump(file);
  }

  /**
   * Loads a dump of any store, and skips the contexts that exist, even damaged ones. A context
   * whose deadline has passed since the dump loads as expired. If the store fails midway, some may
   * have been loaded.
   *
   * @throws dev.chord.api.InvalidInputException before anything is written, if the file is missing
   *     or damaged, or holds a context that is past this instance's limits
   */
  public LoadResult load(Path file) {
    return load(file, new LoadOption[0]);
  }

  /** Loads a dump as {@link #load(Path)} does, with options. */
  public LoadResult load(Path file, LoadOption... options) {
    return engine.load(file, List.of(options).contains(LoadOption.OVERWRITE));
  }

  /** Returns this instance's counts so far. */
  public Stats stats() {
    return engine.stats();
  }

  /**
   * Drains the mailboxes, removes its members, ends the subscriptions, stops Chord's threads, and
   * closes the store if Chord opened it. Reads and writes then throw {@link
   * dev.chord.api.ChordException}. A second call does nothing.
   *
   * <p>It waits for mailboxes as {@link Mailbox#close} does, and fails the commands that are left.
   * Changes that subscribers have not yet been given are dropped, and a listener that blocks is
   * interrupted.
   *
   * @throws dev.chord.api.StoreException if the store fails to close; all else is closed by then
   */
  @Override
  public void close() {
    if (closing.compareAndSet(false, true)) {
      engine.close();
    }
  }
}
