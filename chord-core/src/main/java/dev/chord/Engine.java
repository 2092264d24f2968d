package dev.chord;

import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.backup.Archive;
import dev.chord.internal.backup.DumpLoader;
import dev.chord.internal.backup.DumpWriter;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.binding.Jacksons;
import dev.chord.internal.binding.Mapper;
import dev.chord.internal.bulk.AllContexts;
import dev.chord.internal.bulk.BulkWrites;
import dev.chord.internal.bulk.FilteredContexts;
import dev.chord.internal.bulk.Pages;
import dev.chord.internal.codec.OutlineDecoder;
import dev.chord.internal.commit.CommitPipeline;
import dev.chord.internal.commit.CommitSender;
import dev.chord.internal.commit.Contention;
import dev.chord.internal.commit.Evictor;
import dev.chord.internal.commit.Lanes;
import dev.chord.internal.commit.Removals;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.expiry.CleanupRun;
import dev.chord.internal.expiry.CleanupScheduler;
import dev.chord.internal.expiry.Lifetimes;
import dev.chord.internal.expiry.SpaceFreer;
import dev.chord.internal.expiry.TrimSchedule;
import dev.chord.internal.mailbox.Mailboxes;
import dev.chord.internal.mailbox.QueuedCalls;
import dev.chord.internal.mapview.MapSource;
import dev.chord.internal.mapview.MapView;
import dev.chord.internal.presence.Leases;
import dev.chord.internal.presence.Presences;
import dev.chord.internal.runtime.Background;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Counters;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.runtime.Telemetry;
import dev.chord.internal.runtime.Threads;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.Rules;
import dev.chord.internal.storage.Discovery;
import dev.chord.internal.storage.Hints;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.storage.StateKeeping;
import dev.chord.internal.storage.States;
import dev.chord.internal.subscription.ContextWatch;
import dev.chord.internal.subscription.Feeds;
import dev.chord.internal.transaction.Transactions;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.Values;
import dev.chord.spi.Store;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds one instance's parts, hands each what it needs, and passes {@link Chord}'s calls on. The
 * parts implement this package's interfaces, so this is the one bridge back to them.
 */
final class Engine {
  static final Object REMOVE = Values.REMOVE;
  static final int MAX_DEPTH = Limits.MAX_DEPTH;

  private final Store store;
  private final boolean ownsStore;
  private final Settings settings;
  private final Threads threads = new Threads();
  private final Counters counters = new Counters();
  private final Calls calls;
  private final StateKeeping keeping;
  private final Hints hints;
  private final Reads reads;
  private final Writes writes;
  private final Removals removals;
  private final Transactions transactions;
  private final BulkWrites bulk;
  private final Pages.Source pages;
  private final TrimSchedule trims;
  private final Archive archive;
  private final Feeds feeds;
  private final Mailboxes mailboxes;
  private final Leases leases;
  private final Presences presences;
  private final Background background;
  final AsyncChord async;
  final Contexts contexts;
  final Expiry expiry;
  final Cleanup cleanup;

  static Engine open(ChordBuilder options) {
    Jacksons.checkVersion();
    Store store =
        options.store != null ? options.store : Discovery.open(options.uri, options.timeout);
    try {
      return new Engine(store, options);
    } catch (RuntimeException e) {
      if (options.store == null) {
        try {
          store.close();
        } catch (RuntimeException also) {
          e.addSuppressed(also);
        }
      }
      throw e;
    }
  }

  private Engine(Store store, ChordBuilder options) {
    this.store = store;
    ownsStore = options.store == null;
    settings = settingsOf(options);
    Telemetry telemetry = new Telemetry(options.observers);
    calls = new Calls(settings.maxIdBytes(), telemetry);
    keeping = StateKeeping.of(store, settings);
    States states = new States(store, settings, keeping);
    hints = new Hints(store, settings, keeping);
    pages = new Pages.Source(calls, store, states::readEach);
    Pages.Source outlines =
        new Pages.Source(calls, store, ids -> states.outlineEach(ids, OutlineDecoder.SHORT));
    Pages.Source longOutlines =
        new Pages.Source(calls, store, ids -> states.outlineEach(ids, OutlineDecoder.LONG));
    trims = new TrimSchedule(settings.rules());
    CleanupScheduler scheduler =
        new CleanupScheduler(
            calls,
            longOutlines,
            this::cleanupRun,
            threads,
            options.cleanupInterval,
            options.cleanupLimit,
            options.autoCleanup);
    cleanup = scheduler;
    reads = new Reads(calls, settings, states, keeping, counters, scheduler::startByItself);

    Lanes lanes = new Lanes(settings.queueLimit());
    SpaceFreer space = new SpaceFreer(settings, outlines, lanes, this::cleanupRun);
    LongConsumer onTtl =
        deadline -> {
          scheduler.startByItself();
          space.expect(deadline);
        };
    CommitSender sender = new CommitSender(store, states, space::free);
    CommitPipeline pipeline = new CommitPipeline(settings, keeping, sender, hints, counters, onTtl);
    Contention contention = new Contention(settings, states, pipeline, sender.writer());
    Evictor evictor = new Evictor(store, settings, states, hints, counters);
    writes = new Writes(calls, settings, states, keeping, lanes, contention, pipeline, evictor);
    transactions =
        new Transactions(calls, settings, store, states, lanes, contention, pipeline, evictor);
    bulk =
        new BulkWrites(
            calls, settings.timeout(), states, keeping, lanes, pipeline, evictor, writes);
    removals = new Removals(store, settings.timeout(), writes, hints);

    contexts =
        new AllContexts(
            new FilteredContexts.Parts(calls, settings, pages, outlines, writes, bulk, removals),
            transactions,
            counters);
    expiry = new Lifetimes(calls, settings.clock(), states, writes);
    archive = new Archive(settings, states, writes, removals, options.exporter, options.provider);
    feeds = new Feeds(store, settings, states, hints, threads, options.pollInterval);
    int poolSize = Math.max(4, 2 * Runtime.getRuntime().availableProcessors());
    Executor executor =
        options.executor != null ? options.executor : threads.pool("mailbox", poolSize);
    mailboxes = new Mailboxes(calls, settings, telemetry, reads, writes, executor);
    leases =
        new Leases(
            settings.clock(), millis("presenceLease", options.presenceLease), writes, threads);
    states.watchMembers(leases);
    presences = new Presences(calls, settings.binding(), writes, mailboxes, leases);
    background = new Background(threads, settings);
    async = new QueuedCalls(calls, background, reads, mailboxes, removals, presences);
    if (settings.nearReads() != null && keeping.waits()) {
      hints.start();
    }
    if (settings.rules().contextMillis() > 0) {
      scheduler.startByItself();
    }
  }

  private static Settings settingsOf(ChordBuilder o) {
    Limits limits = new Limits(o.maxContextBytes, o.maxDepth);
    Rules rules =
        new Rules(
            limits,
            o.deltaThreshold,
            o.deltaMillis,
            o.historyBytes,
            o.contextMillis,
            o.onceKeys,
            o.onceMillis);
    Binding binding = new Binding(limits, (Mapper) o.mapper);
    Consumer<? super Context> exporter = o.exportBeforeRemoval ? o.exporter : null;
    Consumer<Context> onRemoval =
        exporter == null ? null : context -> Archive.export(exporter, binding.tie(context));
    return new Settings(
        rules,
        binding,
        o.maxIdBytes,
        o.clock,
        o.timeout,
        o.cacheBytes,
        o.nearReads,
        o.queueLimit,
        onRemoval);
  }

  private CleanupRun cleanupRun() {
    return new CleanupRun(settings, store, bulk, pages, trims);
  }

  static Object copyOfMapper(Object mapper) {
    return Mapper.of(mapper);
  }

  static long millis(String what, Duration duration) {
    return Lifetime.millis(what, duration);
  }

  Commit write(String id, Edit edit) {
    return writes.write(id, edit);
  }

  Optional<Context> get(String id) {
    return reads.get(id);
  }

  Optional<Context> get(String id, long version) {
    return reads.get(id, version);
  }

  boolean exists(String id) {
    return reads.exists(id);
  }

  Sync sync(String id, long version, @Nullable Revision exact) {
    return reads.sync(id, version, exact);
  }

  boolean delete(String id) {
    return calls.run(Operation.DELETE, id, () -> removals.delete(id));
  }

  Optional<Context> take(Operation kind, String id, @Nullable Revision expected) {
    return calls.run(kind, id, () -> removals.take(id, expected)).map(settings.binding()::tie);
  }

  Watch watch(String id) {
    return ContextWatch.of(reads, feeds, id);
  }

  <V> ContextMap<V> asMap(String id, String path, Type type) {
    return new MapView<>(new MapSource<>(calls, settings.binding(), reads, writes, id, path, type));
  }

  <S extends @Nullable Object> Mailbox<S> mailbox(String id, S state) {
    return mailboxes.handle(id, state);
  }

  <T> T transaction(Collection<String> ids, Function<? super Transaction, ? extends T> function) {
    return calls.run(Operation.TRANSACTION, () -> transactions.run(ids, function));
  }

  Presence join(String id, String path, @Nullable Object value) {
    return presences.join(id, path, value);
  }

  boolean inTransaction() {
    return calls.isInTransaction();
  }

  Context export(String id) {
    return calls.run(Operation.EXPORT, id, () -> archive.export(id));
  }

  Context restore(String id) {
    return calls.run(Operation.RESTORE, id, () -> settings.binding().tie(archive.restore(id)));
  }

  long dump(Path file) {
    return calls.run(Operation.DUMP, () -> new DumpWriter(pages, settings.clock()).dump(file));
  }

  LoadResult load(Path file, boolean overwrite) {
    return calls.run(
        Operation.LOAD, new DumpLoader(calls, settings, bulk, removals, file, overwrite)::load);
  }

  Stats stats() {
    return counters.snapshot();
  }

  void close() {
    try {
      mailboxes.close();
      leases.close();
      cleanup.stop();
      feeds.close();
      calls.close();
      hints.close();
      threads.close(settings.timeout());
      background.close();
      keeping.forgetAll();
    } finally {
      if (ownsStore) {
        closeStore();
      }
    }
  }

  private void closeStore() {
    try {
      store.close();
    } catch (RuntimeException e) {
      throw States.failure(e);
    }
  }
}
