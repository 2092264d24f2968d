package dev.chord.internal.transaction;

import dev.chord.Edit;
import dev.chord.Transaction;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.edit.PlannedEdit;
import dev.chord.internal.state.Draft;
import dev.chord.internal.value.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One attempt of a transaction, as its function sees it. */
final class DraftTransaction implements Transaction {
  private final Binding binding;
  private final Map<String, Draft> drafts = new HashMap<>();
  private final Thread owner = Thread.currentThread();
  private boolean ended;

  DraftTransaction(Binding binding, List<Draft> drafts) {
    this.binding = binding;
    drafts.forEach(draft -> this.drafts.put(draft.id(), draft));
  }

  @Override
  public Optional<Context> get(String id) {
    return Optional.ofNullable(draft(id).context()).map(binding::tie);
  }

  @Override
  public Commit write(String id, Edit edit) {
    Draft draft = draft(id);
    return PlannedEdit.of(edit).prepare(binding, draft.data()).apply(draft);
  }

  @Override
  public boolean delete(String id) {
    Draft draft = draft(id);
    boolean exists = draft.context() != null;
    if (exists) {
      draft.remove(true);
    }
    return exists;
  }

  void end() {
    ended = true;
  }

  private Draft draft(String id) {
    if (Thread.currentThread() != owner || ended) {
      throw new ChordException("A Transaction works only within its function, on that thread");
    }
    Draft draft = drafts.get(id);
    if (draft == null) {
      throw new InvalidInputException("The transaction did not name " + Values.quote("" + id));
    }
    return draft;
  }
}
