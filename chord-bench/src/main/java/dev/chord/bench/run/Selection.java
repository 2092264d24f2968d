package dev.chord.bench.run;

import dev.chord.api.InvalidInputException;
import dev.chord.bench.Workload;
import dev.chord.bench.backend.BuiltIn;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What {@code --scenario} asks for: workloads, their groups, and three larger sets. */
record Selection(List<String> names) {
  private static final Set<String> TARGETS_EVERYWHERE = Set.of("get", "sync-changed", "fan-out");
  private static final Set<String> TARGETS_IN_MEMORY =
      Set.of("sync-unchanged", "update-10x", "append-1000", "append-10000");

  Selection {
    for (String name : names) {
      if (!choices().contains(name)) {
        throw new InvalidInputException(
            "There is no scenario '" + name + "'. Choose from: " + String.join(", ", choices()));
      }
    }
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

  private static boolean selects(String name, Workload workload, Site site) {
    return switch (name) {
      case "all" -> true;
      case "default" ->
          workload.group().equals("scenarios")
              || Set.of("update", "floor").contains(workload.name());
      case "targets" ->
          selects("default", workload, site)
              || Set.of("behind", "pool").contains(workload.group())
              || TARGETS_EVERYWHERE.contains(workload.name())
              || (TARGETS_IN_MEMORY.contains(workload.name()) && site.is(BuiltIn.MEMORY))
              || (workload.isBulk() && site.is(BuiltIn.REDIS));
      default -> name.equals(workload.name()) || name.equals(workload.group());
    };
  }
}
