package dev.chord.internal.web.write;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Delta;
import dev.chord.api.Json;
import dev.chord.internal.edit.Edits;
import dev.chord.internal.edit.PlannedEdit;
import dev.chord.internal.subscription.Lens;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.access.ViewedWrite;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.web.Command;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes clients' writes, as far as their access allows. Its futures fail with a problem. */
public final class Writer {
  private final Chord chord;
  private final Map<String, Command> commands;

  public Writer(Chord chord, Map<String, Command> commands) {
    this.chord = chord;
    this.commands = commands;
  }

  public CompletableFuture<Commit> write(Permit permit, Write write) {
    Function<@Nullable Context, Edit> decide =
        write.kind() == Write.Kind.CALL ? command(permit, write) : direct(permit, write);
    Lens view = permit.lens();

    RetryKey key = write.key();
    Edit edit =
        Edits.deciding(
            key == null ? "" : write.identity(),
            current -> {
              write
                  .precondition()
                  .check(current == null ? null : view.translate(current.revision()));
              return decide.apply(current);
            });
    return chord
        .async()
        .write(permit.contextId(), key == null ? edit : key.applyTo(edit, permit))
        .exceptionallyCompose(failure -> failedFuture(permit.explain(failure)));
  }

  private Function<@Nullable Context, Edit> command(Permit permit, Write write) {
    String name = Values.quote(write.command());
    permit.require(permit.grant().commandNames().contains(write.command()), "run " + name);
    Command command = commands.get(write.command());
    if (command == null) {
      throw new Problem(ProblemType.NOT_FOUND, "There is no command " + name);
    }
    ObjectValue args = (ObjectValue) write.value();
    return current ->
        Objects.requireNonNull(command.run(new CommandCall(permit, ObjectValue.of(current), args)));
  }

  private static Function<@Nullable Context, Edit> direct(Permit permit, Write write) {
    permit.require(permit.grant().writes(), "write to this context");
    Edit edit =
        switch (write.kind()) {
          case SET -> Edit.set(write.value());
          case UPDATE -> Edit.update(write.value());
          case MERGE -> Edit.mergePatch(Json.write(write.value()));
          default -> Edit.patch(Json.write(write.value()));
        };
    Lens view = permit.lens();
    if (!view.hasView()) {
      return current -> judged(permit, edit);
    }
    boolean creates = write.kind() == Write.Kind.SET || write.kind() == Write.Kind.MERGE;
    return current -> {
      if (current == null && !creates) {
        throw Problem.of(new ContextNotFoundException(permit.contextId()));
      }
      return judged(
          permit,
          Edit.set(ViewedWrite.apply(view, edit, ObjectValue.of(current), current != null)));
    };
  }

  private static Edit judged(Permit permit, Edit edit) {
    Predicate<Delta> judge = permit.grant().judge();
    return judge == null
        ? edit
        : PlannedEdit.of(edit)
            .checkedBy(delta -> permit.require(judge.test(delta), "make this change"));
  }

  /** Deletes the context, and returns whether it existed. */
  public CompletableFuture<Boolean> delete(Permit permit, Precondition precondition) {
    permit.require(permit.grant().deletes(), "delete this context");
    String id = permit.contextId();
    if (precondition.isEmpty()) {
      return chord.async().delete(id);
    }
    return chord
        .async()
        .get(id)
        .thenCompose(
            found -> {
              precondition.check(found.map(Context::revision).orElse(null));
              return found.isEmpty()
                  ? completedFuture(false)
                  : chord.async().delete(id, found.get().revision()).thenApply(done -> true);
            })
        // The context changed after it was read, and may still meet the precondition.
        .exceptionallyCompose(
            failure ->
                failure.getCause() instanceof ConditionFailedException
                    ? delete(permit, precondition)
                    : failedFuture(failure));
  }
}
