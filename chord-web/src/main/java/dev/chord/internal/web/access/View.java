package dev.chord.internal.web.access;

import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Revision;
import dev.chord.internal.binding.Importer;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.Pending;
import dev.chord.internal.web.problem.Problem;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a user sees of a context. Its answers and revisions are those of {@code Watch.view}. */
public final class View {
  public static final View WHOLE = new View("", UnaryOperator.identity());

  private final String name;
  private final UnaryOperator<Map<String, @Nullable Object>> function;

  private View(String name, UnaryOperator<Map<String, @Nullable Object>> function) {
    this.name = name;
    this.function = function;
  }

  static View named(String name, UnaryOperator<Map<String, @Nullable Object>> function) {
    if (name.isEmpty()) {
      throw new InvalidInputException("A view's name must not be empty");
    }
    return new View(name, Objects.requireNonNull(function, "function"));
  }

  /** Returns the name, which stands for the function. */
  public String name() {
    return name;
  }

  public boolean isWhole() {
    return name.isEmpty();
  }

  /** Maps a context's revision to the view's, and back. */
  public Revision revision(Revision revision) {
    return isWhole() ? revision : Pending.revision(name, revision);
  }

  public Context of(Context whole) {
    return isWhole()
        ? whole
        : Context.of(
            whole.id(), revision(whole.revision()), of(ObjectValue.of(whole)), whole.insertedAt());
  }

  ObjectValue of(ObjectValue data) {
    try {
      return Importer.object(function.apply(data));
    } catch (RuntimeException e) {
      throw Problem.faultOf("The view " + Values.quote(name), e);
    }
  }
}
