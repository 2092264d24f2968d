package dev.chord.internal.edit;

import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.internal.binding.Importer;
import dev.chord.internal.parse.Parser;
import dev.chord.internal.patch.JsonPatch;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.patch.Update;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.Map;
import java.util.Objects;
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
        (limits, template) -> {
          ObjectValue copy = Importer.object(data, template, limits);
          limits.check(copy);
          return old -> copy;
        });
  }

  public static Edit update(Object changes) {
    return new PlannedEdit(
        Operation.UPDATE, false, (limits, template) -> Importer.update(changes, limits)::applyTo);
  }

  public static Edit mergePatch(String json) {
    return new PlannedEdit(
        Operation.MERGE_PATCH,
        true,
        (limits, template) -> {
          ObjectValue patch = Importer.object(parse(json, limits), template, limits.forPatch());
          return Update.of(patch, true)::applyTo;
        });
  }

  public static Edit patch(String json) {
    return new PlannedEdit(
        Operation.PATCH,
        false,
        (limits, template) -> {
          JsonPatch patch = new JsonPatch(parse(json, limits));
          return old -> patch.applyTo(old, limits);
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
        (limits, template) -> old -> Importer.object(function.apply(old), old, limits));
  }

  public static Edit put(String path, @Nullable Object value) {
    return at(
        path,
        limits -> {
          Object copy = Importer.value(value, limits);
          return old -> copy;
        });
  }

  public static Edit remove(String path) {
    return new PlannedEdit(
        Operation.EDIT,
        false,
        (limits, template) -> {
          Pointer pointer = Pointer.parse(path);
          return old ->
              Paths.find(old, pointer) == Values.ABSENT
                  ? old
                  : Paths.replace(old, pointer, Values.ABSENT);
        });
  }

  public static Edit append(String path, @Nullable Object value) {
    return at(
        path,
        limits -> {
          Object copy = Importer.value(value, limits);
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
        limits -> {
          if (!(Importer.value(amount, limits) instanceof Number step)) {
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

  private static Edit at(String path, Function<Limits, UnaryOperator<@Nullable Object>> plan) {
    return new PlannedEdit(
        Operation.EDIT,
        false,
        (limits, template) -> {
          Pointer pointer = Pointer.parse(path);
          UnaryOperator<@Nullable Object> change = plan.apply(limits);
          return old -> Paths.compute(old, pointer, change);
        });
  }

  private static InvalidInputException misfit(String verb, @Nullable Object found, String path) {
    return new InvalidInputException(
        "Cannot " + verb + " " + Values.kind(found) + ", at " + Values.quote(path));
  }
}
