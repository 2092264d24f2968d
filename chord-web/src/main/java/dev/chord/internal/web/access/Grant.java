package dev.chord.internal.web.access;

import dev.chord.api.Delta;
import dev.chord.api.Pointer;
import dev.chord.web.Access;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The parts of an {@link Access}. */
public record Grant(
    boolean reads,
    boolean writes,
    @Nullable View view,
    @Nullable Predicate<Delta> judge,
    Set<String> commandNames,
    @Nullable Pointer presencePath)
    implements Access {
  public static final Grant NONE = new Grant(false, false, null, null, Set.of(), null);
  public static final Grant READ = new Grant(true, false, null, null, Set.of(), null);
  public static final Grant READ_WRITE = new Grant(true, true, null, null, Set.of(), null);

  record View(String name, UnaryOperator<Map<String, @Nullable Object>> function) {}

  @Override
  public Access view(String name, UnaryOperator<Map<String, @Nullable Object>> function) {
    return new Grant(reads, writes, new View(name, function), judge, commandNames, presencePath);
  }

  @Override
  public Access writesOnlyIf(Predicate<? super Delta> next) {
    Predicate<Delta> both = judge == null ? next::test : judge.and(next);
    return new Grant(reads, writes, view, both, commandNames, presencePath);
  }

  @Override
  public Access commands(String... names) {
    Set<String> all = new HashSet<>(commandNames);
    all.addAll(List.of(names));
    return new Grant(reads, writes, view, judge, Set.copyOf(all), presencePath);
  }

  @Override
  public Access presence(String path) {
    return new Grant(reads, writes, view, judge, commandNames, Pointer.parse(path));
  }

  /** A delete would take hidden data along, and a judge could not tell it from emptying. */
  public boolean deletes() {
    return writes && view == null && judge == null;
  }

  /** A deeper path would leave the objects on its way behind for good. */
  public boolean allowsPresenceAt(Pointer path) {
    return presencePath != null
        && path.startsWith(presencePath)
        && path.segments().size() <= presencePath.segments().size() + 1;
  }
}
