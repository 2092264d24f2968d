package dev.chord.internal.value;

import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Why a value is refused. It learns the path as it unwinds, so that good input tracks none. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient Deque<String> path = new ArrayDeque<>();
  private final transient Deque<Object> containers = new ArrayDeque<>();

  public Refusal(String problem) {
    this(problem, null);
  }

  public Refusal(String problem, @Nullable Throwable cause) {
    super(problem, cause, false, false);
  }

  public static Refusal ofKey(@Nullable Object key) {
    String kind = key == null ? "null" : "a " + key.getClass().getName();
    return new Refusal("A key must be text, not " + kind);
  }

  public Refusal inside(Object container, Object key) {
    path.addFirst(key.toString());
    containers.addFirst(container);
    return this;
  }

  public InvalidInputException explained() {
    List<String> keys = List.copyOf(path);
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Object container : containers) {
      if (!seen.add(container)) {
        Pointer cycle = Pointer.of(keys.subList(0, seen.size()));
        return new InvalidInputException("The data contains itself, at " + Values.quote(cycle));
      }
    }
    String place = keys.isEmpty() ? "" : ", at " + Values.quote(Pointer.of(keys));
    return new InvalidInputException(getMessage() + place, getCause());
  }
}
