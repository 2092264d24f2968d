package dev.chord.store.redis;

import static java.util.Objects.requireNonNull;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Outline;
import dev.chord.spi.Paging;
import dev.chord.spi.Query;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The store: each read and each commit is one run of the {@link LogScript}. */
final class ScriptedStore implements RedisStore {
  private final Topology topology;
  private final Settings settings;
  private final Runnable releaseClient;
  private final Dispatcher dispatcher;
  private final HintRoutes routes;
  private final LogScript script;
  private final HintSubscriptions hints;
  private final ReadSources readSources = new ReadSources();
  private final AtomicBoolean closed = new AtomicBoolean();

  private ScriptedStore(Topology topology, Settings settings, Runnable releaseClient) {
    this.topology = topology;
    this.settings = settings;
    this.releaseClient = releaseClient;
    dispatcher = new Dispatcher(topology, settings.replication().isRequired());
    routes = new HintRoutes(topology, dispatcher, settings.keyspace());
    script = new LogScript(settings.keyspace(), settings.hints() ? routes : null);
    hints = new HintSubscriptions(topology, dispatcher, routes, settings);
  }

  /**
   * Connects.
   *
   * @param releaseClient run when the store closes, or fails to open
   */
  static RedisStore open(
      Topology topology, Settings settings, Runnable releaseClient, Deadline deadline) {
    ScriptedStore store = new ScriptedStore(topology, settings, releaseClient);
    try {
      topology.watchForFailover(store.hints::reconnect);
      store.connect(deadline);
      if (settings.hints()) {
        store.routes.surveyIfDue();
      }
      return store;
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /**
   * A JVM's first connection spends a second or more on loading classes, which a short deadline
   * would blame on Redis. So the first attempt always gets the time to connect and to be answered.
   */
  private void connect(Deadline deadline) {
    Deadline oneAttempt = Deadline.after(settings.connectionTimeout().multipliedBy(2));
    Deadline later =
        oneAttempt.remainingNanos() > deadline.remainingNanos() ? oneAttempt : deadline;
    AtomicBoolean first = new AtomicBoolean(true);
    dispatcher.retry(
        () -> {
          topology.connect(dispatcher, first.getAndSet(false) ? later : deadline);
          return topology;
        },
        deadline);
  }

  @Override
  public Set<Capability> capabilities() {
    return settings.hints()
        ? Set.of(Capability.TRANSACTIONS, Capability.HINTS)
        : Set.of(Capability.TRANSACTIONS);
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    beginRead();
    Write check = new Write.Check(id, known);
    return log(check, commit(check, deadline));
  }

  @Override
  public List<Log> readEach(List<Query> queries, Deadline deadline) {
    beginRead();
    List<Write> checks =
        queries.stream().<Write>map(query -> new Write.Check(query.id(), query.known())).toList();
    List<Outcome> outcomes = commitEach(checks, deadline);
    List<Log> logs = new ArrayList<>(checks.size());
    for (int i = 0; i < checks.size(); i++) {
      logs.add(log(checks.get(i), outcomes.get(i)));
    }
    return logs;
  }

  private void beginRead() {
    if (settings.replication().isRequired()) {
      readSources.forgetIfMany();
    }
  }

  /** A check changes nothing, so it is tried until it is answered, and is never in doubt. */
  private static Log log(Write check, Outcome outcome) {
    if (outcome instanceof Outcome.Conflict conflict) {
      return conflict.newer();
    }
    return nothingNewer(check);
  }

  private static Log nothingNewer(Write write) {
    return write.expected() == null ? Log.absent() : Log.unchanged();
  }

  @Override
  public List<Optional<Outline>> outlineEach(List<String> ids, int length, Deadline deadline) {
    beginRead();
    List<Call> calls = ids.stream().map(id -> script.outline(id, length)).toList();
    dispatcher.run(calls, deadline);
    List<Optional<Outline>> outlines = new ArrayList<>(ids.size());
    for (Call call : calls) {
      String id = ids.get(outlines.size());
      outlines.add(LogScript.outline(id, call.answer().values()));
      if (settings.replication().isRequired()) {
        readSources.note(id, call.link());
      }
    }
    return outlines;
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    return commitTogether(List.of(write), deadline);
  }

  @Override
  public List<Outcome> commitEach(List<Write> writes, Deadline deadline) {
    List<Call> calls = writes.stream().map(write -> script.call(List.of(write))).toList();
    dispatcher.run(calls, deadline);
    List<Outcome> outcomes = new ArrayList<>(calls.size());
    List<Link> written = new ArrayList<>();
    for (int i = 0; i < calls.size(); i++) {
      Write write = writes.get(i);
      Call call = calls.get(i);
      // Given a conflict with nothing newer, the engine sends the write alone and hears why.
      Outcome outcome =
          call.isUnappliedWrite()
              ? new Outcome.Conflict(nothingNewer(write))
              : outcome(List.of(write), call);
      outcomes.add(outcome);
      if (needsReplicas(call, outcome)) {
        written.add(call.link());
      }
    }
    settings.replication().confirm(written, deadline);
    return outcomes;
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    if (writes.isEmpty()) {
      return Outcome.DONE;
    }
    String first = writes.get(0).id();
    int slot = slot(first);
    for (Write write : writes) {
      if (slot(write.id()) != slot) {
        throw new StoreException(
            "Redis Cluster cannot commit '"
                + first
                + "' and '"
                + write.id()
                + "' together, as they lie in different slots: give the ids the same {tag}");
      }
    }
    return commitTogether(writes, deadline);
  }

  private int slot(String id) {
    return topology.slot(settings.keyspace().key(id));
  }

  private Outcome commitTogether(List<Write> writes, Deadline deadline) {
    Call call = dispatcher.run(script.call(writes), deadline);
    Outcome outcome = outcome(writes, call);
    if (needsReplicas(call, outcome)) {
      settings.replication().confirm(List.of(call.link()), deadline);
    }
    return outcome;
  }

  private Outcome outcome(List<Write> writes, Call call) {
    StoreException doubt = call.whyUnknown();
    if (doubt != null) {
      return new Outcome.Unknown(doubt);
    }
    List<Object> answer = call.answer().values();
    if (settings.replication().isRequired()) {
      writes.forEach(write -> readSources.note(write.id(), call.link()));
    }
    return LogScript.outcome(writes, answer);
  }

  private boolean needsReplicas(Call call, Outcome outcome) {
    return settings.replication().isRequired() && call.changes() && outcome instanceof Outcome.Done;
  }

  @Override
  public void awaitDurable(List<String> ids, Deadline deadline) {
    if (!settings.replication().isRequired()) {
      return;
    }
    // Replicas get a master's writes in order, so one confirmed write vouches for all before it.
    Map<Integer, Call> touches = new HashMap<>();
    ids.forEach(id -> touches.computeIfAbsent(slot(id), slot -> script.touch(id)));
    List<Call> calls = List.copyOf(touches.values());
    dispatcher.run(calls, deadline);
    for (String id : ids) {
      Call call = requireNonNull(touches.get(slot(id)));
      try {
        call.answer();
      } catch (StoreException e) {
        throw new OutcomeUnknownException(
            "No Redis replica has confirmed the write. " + e.getMessage(), e);
      }
      if (readSources.wasElsewhere(id, call.link())) {
        throw Replication.unconfirmed("it was replaced before its replicas had confirmed that");
      }
    }
    settings.replication().confirm(calls.stream().map(Call::link).toList(), deadline);
  }

  @Override
  public void purge(String id, Deadline deadline) {
    Call call = dispatcher.run(script.purge(id), deadline);
    StoreException doubt = call.whyUnknown();
    if (doubt != null) {
      // Having no condition, a second purge could remove a context that was created meanwhile.
      throw new OutcomeUnknownException(
          "The damaged context '" + id + "' may have been deleted. " + doubt.getMessage(), doubt);
    }
    call.answer();
    if (settings.replication().isRequired()) {
      settings.replication().confirm(List.of(call.link()), deadline);
    }
  }

  @Override
  public Iterator<String> scan(String prefix) {
    dispatcher.requireOpen();
    return Paging.of(
        new KeyScan(topology, dispatcher, settings.keyspace(), prefix, settings.scanTimeout())
            ::nextPage);
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    return hints.add(listener, deadline);
  }

  @Override
  public HintSelection listenToSome(HintListener listener, Deadline deadline) {
    return hints.addSelection(listener, deadline);
  }

  @Override
  public String shardOf(String id) {
    return topology instanceof Cluster ? topology.ownerOf(slot(id)).name() : "";
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      dispatcher.close();
      hints.close();
      releaseClient.run();
    }
  }
}
