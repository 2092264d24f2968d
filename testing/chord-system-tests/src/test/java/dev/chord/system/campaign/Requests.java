package dev.chord.system.campaign;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Transaction;
import dev.chord.api.Commit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.Json;
import dev.chord.system.campaign.Step.Answer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Turns steps into calls of Chord's API, and the results into answers. */
final class Requests {
  private Requests() {}

  static Answer make(Chord chord, String id, Step step) {
    return switch (step.kind()) {
      case GET -> found(chord.get(id));
      case EXISTS -> Answer.of(chord.exists(id));
      case APPEND, UPDATE, SWAP, SET, CREATE -> written(() -> chord.write(id, edit(step)));
      case DELETE -> {
        boolean unused = FaultyStore.obscuredDelete();
        boolean existed = chord.delete(id);
        // A plain delete leaves no record, so without its reply nobody can tell whose it was.
        yield FaultyStore.obscuredDelete() ? Answer.SILENT : Answer.of(existed);
      }
      case DELETE_AT -> {
        try {
          chord.delete(id, step.expected().revision());
          yield Answer.of(true);
        } catch (ConditionFailedException e) {
          yield Answer.NO;
        }
      }
      case TAKE -> found(chord.take(id));
      case EXPIRE -> Answer.of(chord.expiry().expire(id, Duration.ofMillis(step.ttl())));
      case TOUCH -> Answer.of(chord.expiry().touch(id));
      case NEVER -> Answer.of(chord.expiry().never(id));
    };
  }

  static Answer make(Transaction transaction, String id, Step step) {
    return switch (step.kind()) {
      case GET -> found(transaction.get(id));
      case TAKE -> {
        Answer answer = found(transaction.get(id));
        transaction.delete(id);
        yield answer;
      }
      default -> written(() -> transaction.write(id, edit(step)));
    };
  }

  static Answer found(Optional<Context> context) {
    return Answer.of(context.map(Seen::of).orElse(null));
  }

  static Answer written(Supplier<Commit> write) {
    try {
      return Answer.of(Seen.of(write.get().context()));
    } catch (ConditionFailedException | ContextNotFoundException e) {
      return Answer.NO;
    }
  }

  static Edit edit(Step step) {
    int token = step.token();
    Edit append = Edit.append("/log", token).andThen(Edit.put("/last", Seen.last(token)));
    Edit edit =
        switch (step.kind()) {
          case APPEND -> token % 2 == 0 ? append.orCreate() : Edit.compute(old -> with(old, token));
          case UPDATE -> token % 2 == 0 ? append : Edit.patch(patch(token));
          case SWAP -> append.ifRevision(step.expected().revision());
          case SET -> Edit.set(with(Map.of(), token));
          case CREATE -> Edit.set(with(Map.of(), token)).ifAbsent();
          default -> throw new IllegalArgumentException(step + " is no edit");
        };
    // Keys change no answer here, and bring format 2 under the faults.
    edit = token % 5 == 0 ? edit.once("k" + token) : edit;
    return step.ttl() == 0 ? edit : edit.withTtl(Duration.ofMillis(step.ttl()));
  }

  static Map<String, Object> with(Map<String, Object> old, int token) {
    List<Object> log = new ArrayList<>((List<?>) old.getOrDefault("log", List.of()));
    log.add(token);
    return Map.of("log", log, "last", Seen.last(token));
  }

  private static String patch(int token) {
    return Json.write(
        List.of(
            Map.of("op", "add", "path", "/log/-", "value", token),
            Map.of("op", "replace", "path", "/last", "value", Seen.last(token))));
  }
}
