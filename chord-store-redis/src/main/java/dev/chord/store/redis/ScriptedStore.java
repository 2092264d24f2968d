package dev.chord.store.redis;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Query;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The store: each read and each commit is one run of the {@link LogScript}. */
final class ScriptedStore implements RedisStore {
  private final Topology topology;
  private final Settings settings;
  private final Runnable releaseClient;
  private final Dispatcher dispatcher;
  private final LogScript script;
  private final Set<Subscriber> subscribers = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();

  private ScriptedStore(Topology topology, Settings settings, Runnable releaseClient) {
    this.topology = topology;
    this.settings = settings;
    this.releaseClient = releaseClient;
    dispatcher = new Dispatcher(topology, settings.replication().isRequired());
    script = new LogScript(settings.keyspace(), settings.hints());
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
      Runnable resubscribe = () -> store.subscribers.forEach(Subscriber::reconnect);
      topology.open(store.dispatcher, resubscribe, store.afterFirstAttempt(deadline));
      return store;
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /**
   * A JVM's first connection spends a second or more on loading classes, which a short deadline
   * would blame on Redis. So one attempt may always finish, and if it succeeds, so may the rest.
   */
  private Deadline afterFirstAttempt(Deadline deadline) {
    Node first = topology.any();
    var unused = first.connect();
    try {
      first.link(false, patient(deadline));
      return patient(deadline);
    } catch (StoreUnavailableException mayPass) {
      return deadline;
    }
  }

  private Deadline patient(Deadline deadline) {
    Duration patience = settings.patience();
    return deadline.remainingNanos() < patience.toNanos() ? Deadline.after(patience) : deadline;
  }

  @Override
  public Set<Capability> capabilities() {
    return settings.hints()
        ? Set.of(Capability.TRANSACTIONS, Capability.HINTS)
        : Set.of(Capability.TRANSACTIONS);
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    Write check = new Write.Check(id, known);
    return log(check, commit(check, deadline));
  }

  @Override
  public List<Log> readEach(List<Query> queries, Deadline deadline) {
    List<Write> checks =
        queries.stream().<Write>map(query -> new Write.Check(query.id(), query.known())).toList();
    List<Outcome> outcomes = commitEach(checks, deadline);
    List<Log> logs = new ArrayList<>(checks.size());
    for (int i = 0; i < checks.size(); i++) {
      logs.add(log(checks.get(i), outcomes.get(i)));
    }
    return logs;
  }

  /** A check changes nothing, so it is tried until it is answered, and is never in doubt. */
  private static Log log(Write check, Outcome outcome) {
    if (outcome instanceof Outcome.Conflict conflict) {
      return conflict.newer();
    }
    return check.expected() == null ? Log.absent() : Log.unchanged();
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
    try {
      for (int i = 0; i < calls.size(); i++) {
        Outcome outcome = outcome(List.of(writes.get(i)), calls.get(i));
        outcomes.add(outcome);
        if (needsReplicas(calls.get(i), outcome)) {
          written.add(calls.get(i).link());
        }
      }
    } catch (StoreException e) {
      if (settings.replication().isRequired() && calls.stream().anyMatch(Call::mayHaveChanged)) {
        throw unconfirmed(e);
      }
      throw e;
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
    byte[] firstKey = settings.keyspace().key(first);
    for (Write write : writes) {
      if (!topology.together(firstKey, settings.keyspace().key(write.id()))) {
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

  private Outcome commitTogether(List<Write> writes, Deadline deadline) {
    Call call = dispatcher.run(script.call(writes), deadline);
    Outcome outcome = outcome(writes, call);
    if (needsReplicas(call, outcome)) {
      settings.replication().confirm(List.of(call.link()), deadline);
    }
    return outcome;
  }

  private Outcome outcome(List<Write> writes, Call call) {
    StoreException doubt = call.doubt();
    if (doubt == null) {
      return LogScript.outcome(writes, call.answer().values());
    }
    if (settings.replication().isRequired()) {
      throw unconfirmed(doubt);
    }
    return new Outcome.Unknown(doubt);
  }

  /** The engine's inquiry would find the write on the master and call it done, replicas or not. */
  private static OutcomeUnknownException unconfirmed(StoreException cause) {
    return new OutcomeUnknownException(
        "A write may have been applied, and no replica has confirmed it. " + cause.getMessage(),
        cause);
  }

  private boolean needsReplicas(Call call, Outcome outcome) {
    return settings.replication().isRequired() && call.changes() && outcome instanceof Outcome.Done;
  }

  @Override
  public void purge(String id, Deadline deadline) {
    Call call = dispatcher.run(script.purge(id), deadline);
    StoreException doubt = call.doubt();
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
    return new KeyScan(topology, dispatcher, settings.keyspace(), prefix, settings.scanTimeout());
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    Subscriber.Listener relay =
        new Subscriber.Listener() {
          @Override
          public void message(byte[] key) {
            String id = settings.keyspace().id(key);
            if (!id.isEmpty()) {
              listener.changed(id);
            }
          }

          @Override
          public void resubscribed() {
            listener.missed();
          }
        };
    Subscriber subscriber =
        new Subscriber(
            failures -> publisher(failures).connector(),
            settings.keyspace().channel(),
            relay,
            settings.patience());
    Runnable stop =
        () -> {
          subscribers.remove(subscriber);
          subscriber.close();
        };
    // Listed before the store is seen to be open, so that a concurrent close cannot miss it.
    subscribers.add(subscriber);
    try {
      dispatcher.requireOpen();
      subscriber.start();
      subscriber.awaitSubscribed(deadline);
    } catch (RuntimeException e) {
      stop.run();
      throw e;
    }
    return stop::run;
  }

  /**
   * A cluster passes each message on to all its nodes, but a seed may have left it. So the owner of
   * some key is tried first.
   */
  private Node publisher(int failures) {
    byte[] key = new byte[4];
    ThreadLocalRandom.current().nextBytes(key);
    return failures % 2 == 0 ? topology.owner(key) : topology.any();
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      dispatcher.close();
      subscribers.forEach(Subscriber::close);
      releaseClient.run();
    }
  }
}
