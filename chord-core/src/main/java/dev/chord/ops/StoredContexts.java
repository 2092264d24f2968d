package dev.chord.ops;

import dev.chord.Contexts;
import dev.chord.Operation;
import dev.chord.Transaction;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.engine.Batches;
import dev.chord.engine.Engine;
import dev.chord.internal.binding.Importer;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.state.State;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;

/** All contexts, and the bulk calls that name theirs. */
public final class StoredContexts extends Filter implements Contexts {

  public StoredContexts(Engine engine) {
    super(engine, "", id -> true, null);
  }

  @Override
  public Map<String, Context> getAll(Collection<String> ids) {
    return engine.run(
        Operation.GET_ALL,
        () -> {
          Map<String, Context> found = new LinkedHashMap<>();
          for (Pages pages = pagesOf(ids); pages.hasNext(); ) {
            for (Pages.Item item : pages.next()) {
              State state = item.live(engine);
              engine
                  .reads
                  .count(state == null ? null : state.head())
                  .ifPresent(context -> found.put(item.id(), context));
            }
          }
          return Collections.unmodifiableMap(found);
        });
  }

  @Override
  public long deleteAll(Collection<String> ids) {
    return engine.run(Operation.DELETE_ALL, () -> delete(pagesOf(ids)));
  }

  private Pages pagesOf(Collection<String> ids) {
    ids.forEach(engine::check);
    return new Pages(engine, new LinkedHashSet<>(ids).iterator(), id -> true);
  }

  @Override
  public Map<String, Commit> setAll(Map<String, ? extends Map<String, ?>> contexts) {
    return engine.run(
        Operation.SET_ALL,
        () -> {
          Map<String, Commit> commits = new LinkedHashMap<>();
          PagedJobs<Commit> jobs =
              new PagedJobs<>(engine, job -> commits.put(job.id(), job.result()));
          copies(contexts)
              .forEach(
                  (id, data) ->
                      jobs.add(
                          new Batches.Job<>(id, draft -> draft.write(data)), Values.size(data)));
          jobs.flush();
          return Collections.unmodifiableMap(commits);
        });
  }

  @Override
  public boolean setAllIfAbsent(Map<String, ? extends Map<String, ?>> contexts) {
    return engine.run(
        Operation.SET_ALL,
        () -> {
          Map<String, ObjectValue> copies = copies(contexts);
          return copies.isEmpty()
              || engine.transactions.<Boolean>run(copies.keySet(), each -> create(each, copies));
        });
  }

  private static boolean create(Transaction transaction, Map<String, ObjectValue> contexts) {
    if (contexts.keySet().stream().anyMatch(id -> transaction.get(id).isPresent())) {
      return false;
    }
    contexts.forEach(transaction::set);
    return true;
  }

  private Map<String, ObjectValue> copies(Map<String, ? extends Map<String, ?>> contexts) {
    Limits limits = engine.settings.rules().limits();
    Map<String, ObjectValue> copies = new LinkedHashMap<>();
    contexts.forEach(
        (id, data) -> {
          engine.check(id);
          try {
            ObjectValue copy = Importer.object(data, ObjectValue.EMPTY, limits);
            limits.check(copy);
            copies.put(id, copy);
          } catch (InvalidInputException e) {
            throw new InvalidInputException("In " + Values.quote(id) + ": " + e.getMessage(), e);
          }
        });
    return copies;
  }
}
