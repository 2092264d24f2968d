package dev.chord.internal.edit;

import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.KeyNotFoundException;
import dev.chord.api.Pointer;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.parse.Parser;
import dev.chord.internal.patch.JsonPatch;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.patch.Update;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.lang.reflect.Type;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What each kind of edit does to the data. */
public final class Edits {
  private Edits() {}

  public static Edit set(Object data) {
    return new PlannedEdit(
        Operation.SET,
        true,
        (binding, template, request) -> {
          ObjectValue copy = request.note("set", binding.object(data, template));
          binding.limits().check(copy);
          return old -> copy;
        });
  }

  public static Edit update(Object changes) {
    return new PlannedEdit(
        Operation.UPDATE,
        false,
        (binding, template, request) -> request.note("update", binding.update(changes))::applyTo);
  }

  public static Edit mergePatch(String json) {
    return new PlannedEdit(
        Operation.MERGE_PATCH,
        true,
        (binding, template, request) -> {
          Limits limits = binding.limits();
          ObjectValue patch =
              new Binding(limits.forPatch(), null).object(parse(json, limits), template);
          return request.note("update", Update.of(patch, true))::applyTo;
        });
  }

  public static Edit patch(String json) {
    return new PlannedEdit(
        Operation.PATCH,
        false,
        (binding, template, request) -> {
          JsonPatch patch =
              new JsonPatch(request.noteValue("patch", parse(json, binding.limits())));
          return old -> patch.applyTo(old, binding.limits());
        });
  }

  private static @Nullable Object parse(@Nullable String json, Limits limits) {
    if (json == null) {
      throw new InvalidInputException("A patch must not be null");
    }
    return Parser.parse(json, limits.forPatch());
  }

  public static Edit compute(UnaryOperator<Map<String, @Nullable Object>> function) {
    Objects.requireNonNull(function, "function");
    return new PlannedEdit(
        Operation.COMPUTE,
        true,
        (binding, template, request) -> old -> binding.object(function.apply(old), old));
  }

  public static <T> Edit modify(String path, Type type, UnaryOperator<T> function) {
    Objects.requireNonNull(type, "type");
    Objects.requireNonNull(function, "function");
    return new PlannedEdit(
        Operation.COMPUTE,
        false,
        (binding, template, request) -> {
          Pointer pointer = Pointer.parse(path);
          request.note("modify", path);
          return old -> {
            Object stored = Paths.find(old, pointer);
            if (stored == null || stored == Values.ABSENT) {
              throw new KeyNotFoundException("There is nothing to modify at " + Values.quote(path));
            }
            return Paths.replace(old, pointer, binding.modify(stored, type, function));
          };
        });
  }

  /**
   * Returns the edit that a function picks, within the atomic step, for the context as it is then.
   *
   * @param description tells this request from another under the same key
   */
  public static Edit deciding(String description, Function<@Nullable Context, Edit> function) {
    PlannedEdit.Plan described =
        (binding, template, request) -> {
          request.note("decide", description);
          return old -> old;
        };
    return new PlannedEdit(Operation.COMPUTE, true, described).decidedBy(function);
  }

  public static Edit put(String path, @Nullable Object value) {
    return at(
        path,
        (binding, request) -> {
          Object copy = request.noteValue("put", binding.value(value));
          return old -> copy;
        });
  }

  public static Edit remove(String path) {
    return new PlannedEdit(
        Operation.EDIT,
        false,
        (binding, template, request) -> {
          Pointer pointer = Pointer.parse(path);
          request.note("at", path);
          return old ->
              Paths.find(old, pointer) == Values.ABSENT
                  ? old
                  : Paths.replace(old, pointer, Values.ABSENT);
        });
  }

  public static Edit append(String path, @Nullable Object value) {
    return at(
        path,
        (binding, request) -> {
          Object copy = request.noteValue("append", binding.value(value));
          return old -> {
            if ((old == Values.ABSENT ? ListValue.EMPTY : old) instanceof ListValue list) {
              return list.inserting(list.size(), copy);
            }
            throw misfit("append to", old, path);
          };
        });
  }

  public static Edit increment(String path, Number amount) {
    return at(
        path,
        (binding, request) -> {
          if (!(request.noteValue("increment", binding.value(amount)) instanceof Number step)) {
            throw new InvalidInputException("An amount must be a number");
          }
          return old -> {
            if (old == Values.ABSENT) {
              return step;
            } else if (old instanceof Number number) {
              return Numbers.add(number, step);
            }
            throw misfit("increment", old, path);
          };
        });
  }

  private static Edit at(
      String path, BiFunction<Binding, RequestDigest, UnaryOperator<@Nullable Object>> plan) {
    return new PlannedEdit(
        Operation.EDIT,
        false,
        (binding, template, request) -> {
          Pointer pointer = Pointer.parse(path);
          request.note("at", path);
          UnaryOperator<@Nullable Object> change = plan.apply(binding, request);
          return old -> Paths.compute(old, pointer, change);
        });
  }

  private static InvalidInputException misfit(String verb, @Nullable Object found, String path) {
    return new InvalidInputException(
        "Cannot " + verb + " " + Values.kind(found) + ", at " + Values.quote(path));
  }
}
