package dev.chord.bench.run;

import dev.chord.api.InvalidInputException;
import dev.chord.bench.Workload;
import dev.chord.bench.backend.BuiltIn;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --scenario} asks for: workloads, their groups, and three larger sets.
 *
 * @param context what takes the place of the room
 */
record Selection(List<String> names, @Nullable ContextFile context) {
  private static final Set<String> DEFAULT =
      Set.of(
          "scenarios", "floors", "update", "floor", "get", "sync-changed", "fan-out", "footprint");
  private static final Set<String> TARGETS_IN_MEMORY =
      Set.of("sync-unchanged", "update-10x", "append-1000", "append-10000");

  Selection {
    for (String name : names) {
      if (!choices().contains(name)) {
        throw new InvalidInputException(
            "There is no scenario '" + name + "'. Choose from: " + String.join(", ", choices()));
      }
      if (context != null && !name.equals("default") && !name.equals("all")) {
        requireFit(name, context);
      }
    }
  }

  private static void requireFit(String name, ContextFile context) {
    if (Workload.ALL.stream().noneMatch(each -> isCalled(name, each) && context.fits(each))) {
      throw new InvalidInputException(
          name.equals("append")
              ? "The --context has no list to append to"
              : "The scenario '"
                  + name
                  + "' has data of its own; with --context, choose from operations, fan-out and footprint");
    }
  }

  boolean showsTargets() {
    return names.contains("targets");
  }

  private static Set<String> choices() {
    Set<String> choices = new LinkedHashSet<>(List.of("default", "targets", "all"));
    Workload.ALL.forEach(workload -> choices.add(workload.group()));
    Workload.ALL.forEach(workload -> choices.add(workload.name()));
    return choices;
  }

  List<Workload> on(Site site) {
    return Workload.ALL.stream()
        .filter(workload -> runsOn(workload, site))
        .filter(workload -> context == null || context.fits(workload))
        .filter(workload -> names.stream().anyMatch(name -> selects(name, workload, site)))
        .toList();
  }

  private static boolean runsOn(Workload workload, Site site) {
    return switch (workload.group()) {
      // Other stores would keep the contexts in the small heap, or lose them between passes.
      case "bulk" -> site.is(BuiltIn.REDIS) || site.is(BuiltIn.REDIS_CLUSTER);
      case "pool" -> site.is(BuiltIn.MEMORY);
      default -> true;
    };
  }

  private boolean selects(String name, Workload workload, Site site) {
    return switch (name) {
      case "all" -> true;
      case "default" ->
          context != null || DEFAULT.stream().anyMatch(each -> isCalled(each, workload));
      case "targets" ->
          selects("default", workload, site)
              || Set.of("behind", "pool").contains(workload.group())
              || (TARGETS_IN_MEMORY.contains(workload.name()) && site.is(BuiltIn.MEMORY))
              || (workload.isBulk() && site.is(BuiltIn.REDIS));
      default -> isCalled(name, workload);
    };
  }

  private static boolean isCalled(String name, Workload workload) {
    return name.equals(workload.name()) || name.equals(workload.group());
  }
}
