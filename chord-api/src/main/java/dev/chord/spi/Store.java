package dev.chord.spi;

import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps, for each context id, a log of opaque {@linkplain Entry entries} and changes it by
 * compare-and-set on the {@link Mark} of its last entry, the head. A store never looks inside an
 * entry: merging, diffing, history and expiry are the engine's.
 *
 * <p>Four methods are required, and later releases add only default ones. All methods are called
 * from many threads, and reads and commits of one id must be linearizable. An id is any non-empty,
 * well-formed Unicode text; two ids are the same only if they are {@code equals}. An entry can be
 * several times the size limit of a context, and a log can hold some 100,000 small entries.
 *
 * <p>A method that fails throws {@link StoreUnavailableException} if trying again may help, {@link
 * CorruptDataException} for damaged data, and {@link StoreException} otherwise. Messages must hold
 * neither passwords nor context data. A wait ends at the {@link Deadline} or on an interrupt, with
 * the thread's interrupt status kept.
 */
public interface Store extends AutoCloseable {

  /**
   * Reads what is newer than {@code known}.
   *
   * @param known the head that the caller has seen, or null if none
   * @return {@link Log#absent()} if the id has no log; {@link Log#unchanged()} if {@code known} is
   *     the head; the entries after {@code known} if the log holds that very mark, tag included;
   *     else the whole log. The whole log is always a correct, if slower, answer.
   */
  Log read(String id, @Nullable Mark known, Deadline deadline);

  /**
   * Carries out the write, all of it or none, if the head is the expected one.
   *
   * <p>Throw a {@link StoreException} only when it is certain that the write has not been and will
   * not be applied. When in doubt, as after a timeout, return {@link Outcome.Unknown}: the engine
   * then finds out. It may send the same write again, which must conflict if the first one was
   * applied. To end the write in doubt without that inquiry, throw {@link OutcomeUnknownException}.
   */
  Outcome commit(Write write, Deadline deadline);

  /**
   * Lists the ids that begin with {@code prefix}, which is plain text and may be empty. The
   * iterator fetches lazily and in any order. It gives each id that exists throughout the scan at
   * least once; others may or may not appear. It is used by one thread at a time, may rest for
   * minutes and may be dropped, so it holds no lock or connection between calls. As there is no
   * deadline, the store limits how long each fetch may take.
   */
  Iterator<String> scan(String prefix);

  /** Releases what the store opened, and nothing that it was given. A second call does nothing. */
  @Override
  void close();

  /** Returns what this store can do beyond the required methods; by default nothing. */
  default Set<Capability> capabilities() {
    return Set.of();
  }

  /**
   * Reads several logs, each as by {@link #read}, with no atomicity between them. A remote store
   * overrides this to pipeline the reads.
   *
   * @return one log per query, in order
   */
  default List<Log> readEach(List<Query> queries, Deadline deadline) {
    List<Log> logs = new ArrayList<>(queries.size());
    for (Query query : queries) {
      logs.add(read(query.id(), query.known(), deadline));
    }
    return logs;
  }

  /**
   * Reads how several logs begin and end, for calls that need no data: listing, counting, deleting
   * and cleanup. By default it reads the logs whole; a store overrides this to fetch less. Not
   * called with {@link Capability#KEEPS_OBJECTS}.
   *
   * @param length how many bytes of an entry are wanted, if it has so many; more do no harm
   * @return one outline per id, in order; empty where there is no log
   */
  default List<Optional<Outline>> outlineEach(List<String> ids, int length, Deadline deadline) {
    return Outline.byReading(this, ids, length, deadline);
  }

  /**
   * Commits writes to distinct ids, each as by {@link #commit}, with no atomicity between them. A
   * remote store overrides this to pipeline the writes. If it throws, any of them may have been
   * applied, and the engine finds out which. So a write that is refused, as by a full store, is
   * better answered as a conflict that brings nothing newer: the engine then sends it alone, and
   * its caller hears the refusal.
   *
   * @return one outcome per write, in order
   */
  default List<Outcome> commitEach(List<Write> writes, Deadline deadline) {
    List<Outcome> outcomes = new ArrayList<>(writes.size());
    for (Write write : writes) {
      try {
        outcomes.add(commit(write, deadline));
      } catch (StoreUnavailableException | CorruptDataException e) {
        throw e;
      } catch (StoreException refusal) {
        outcomes.add(
            new Outcome.Conflict(write.expected() == null ? Log.absent() : Log.unchanged()));
      }
    }
    return outcomes;
  }

  /**
   * Commits writes to distinct ids as one step, if every head is the expected one: no reader, and
   * no recovery after a crash, sees some without the others. The writes append, replace or check;
   * none deletes. The log in a conflict is ignored. Failures are reported as by {@link #commit}.
   * Called only with {@link Capability#TRANSACTIONS}.
   *
   * @throws StoreException before writing, if these ids cannot be committed together
   */
  default Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    throw new StoreException("This store cannot commit several contexts atomically");
  }

  /**
   * Waits until what reads of these ids have shown so far, an absence too, is as durable as a
   * commit that is {@linkplain Outcome#DONE done}. The engine calls this before a write succeeds on
   * what it has only read, as when it has nothing to change. Only a store that can show a state
   * before it is durable, such as one that waits for replicas, overrides this.
   *
   * @throws OutcomeUnknownException if the state is not durable by the deadline
   */
  default void awaitDurable(List<String> ids, Deadline deadline) {}

  /**
   * Starts telling the listener of commits to any id, by any process. Hints are an optimisation:
   * the engine also polls, so they may be late, repeated or lost. Called only with {@link
   * Capability#HINTS}; several listeners may be registered at once.
   *
   * @return what stops the hints; closing it does not throw
   */
  default AutoCloseable listen(HintListener listener, Deadline deadline) {
    return () -> {};
  }

  /**
   * Starts telling the listener of commits to the ids that are then selected, on the terms of
   * {@link #listen}. A remote store overrides this, so that an instance is not sent the hints of
   * contexts that it does not follow. By default the listener hears of all.
   */
  default HintSelection listenToSome(HintListener listener, Deadline deadline) {
    return HintSelection.ofAll(listen(listener, deadline));
  }

  /**
   * Names the part of the store, one of a few, that is believed to have an id and can be down while
   * the others work. Subscriptions read and check each part by itself. It returns at once, and does
   * not throw. By default there is one part.
   */
  default String shardOf(String id) {
    return "";
  }

  /**
   * Names the context that should go next while the store is over its bound. The engine exports it
   * if so configured, and deletes it. If it stays, the next call should name another. Called after
   * commits, and only with {@link Capability#BOUNDED}.
   */
  default Optional<String> nextEviction() {
    return Optional.empty();
  }

  /**
   * Removes whatever is kept under an id, without reading it. The engine calls this only to delete
   * a context that is damaged, whose head it therefore cannot name.
   */
  default void purge(String id, Deadline deadline) {
    throw new StoreException("This store cannot delete the damaged context '" + id + "'");
  }

  /**
   * Frees space that no log refers to, such as what a crashed writer left. Cleanup calls this each
   * time it has been round all contexts, while commits go on here and in other processes.
   *
   * @return how many pieces were freed
   */
  default long collectGarbage() {
    return 0;
  }
}
