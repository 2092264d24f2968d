package dev.chord.internal.bulk;

import dev.chord.Contexts;
import dev.chord.Operation;
import dev.chord.Transaction;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.runtime.Counters;
import dev.chord.internal.transaction.Transactions;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** All contexts, and the bulk calls that name theirs. */
public final class AllContexts extends FilteredContexts implements Contexts {

  private final Transactions transactions;
  private final Counters counters;
  private final Binding binding;

  public AllContexts(Parts parts, Transactions transactions, Counters counters) {
    super(parts, "", id -> true, null);
    this.transactions = transactions;
    this.counters = counters;
    binding = parts.settings().binding();
  }

  @Override
  public Map<String, Context> getAll(Collection<String> ids) {
    return run(
        Operation.GET_ALL,
        () -> {
          Map<String, Context> found = new LinkedHashMap<>();
          for (Pages pages = parts.pages().of(checked(ids)); pages.hasNext(); ) {
            for (Pages.Item item : pages.next()) {
              counters.count(headOf(item)).ifPresent(context -> found.put(item.id(), context));
            }
          }
          return Collections.unmodifiableMap(found);
        });
  }

  @Override
  public long deleteAll(Collection<String> ids) {
    return run(Operation.DELETE_ALL, () -> delete(leanest().of(checked(ids))));
  }

  private Collection<String> checked(Collection<String> ids) {
    ids.forEach(parts.calls()::check);
    return ids;
  }

  @Override
  public Map<String, Commit> setAll(Map<String, ? extends Map<String, ?>> contexts) {
    return run(
        Operation.SET_ALL,
        () -> {
          Map<String, Commit> commits = new LinkedHashMap<>();
          PagedJobs<Commit> jobs =
              new PagedJobs<>(
                  parts.bulk(), job -> commits.put(job.id(), binding.tie(job.result())));
          copies(contexts)
              .forEach(
                  (id, data) ->
                      jobs.add(
                          new BulkWrites.Job<>(id, draft -> draft.write(data)), Values.size(data)));
          jobs.flush();
          return Collections.unmodifiableMap(commits);
        });
  }

  @Override
  public boolean setAllIfAbsent(Map<String, ? extends Map<String, ?>> contexts) {
    return run(
        Operation.SET_ALL,
        () -> {
          Map<String, ObjectValue> copies = copies(contexts);
          return copies.isEmpty()
              || transactions.<Boolean>run(copies.keySet(), each -> create(each, copies));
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
    Map<String, ObjectValue> copies = new LinkedHashMap<>();
    contexts.forEach(
        (id, data) -> {
          parts.calls().check(id);
          try {
            ObjectValue copy = binding.object(data, ObjectValue.EMPTY);
            binding.limits().check(copy);
            copies.put(id, copy);
          } catch (InvalidInputException e) {
            throw new InvalidInputException("In " + Values.quote(id) + ": " + e.getMessage(), e);
          }
        });
    return copies;
  }
}
