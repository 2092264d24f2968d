package dev.chord.bench.report;

import dev.chord.bench.backend.BuiltIn;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** What each kind of store can promise. A run does not test it: it is the manual in short. */
final class Guarantees {
  static final List<String> QUESTIONS =
      List.of(
          "Shared by several JVMs",
          "Survives a killed JVM",
          "Survives a lost machine",
          "Survives a restart of everything");

  private Guarantees() {}

  /** Returns an answer to each question. Those of a plugin are unknown. */
  static List<String> of(String store) {
    // Without a path, Chronicle has no file.
    if (store.matches("chronicle:( \\(\\d+\\))?")) {
      return of(BuiltIn.MEMORY);
    }
    return Arrays.stream(BuiltIn.values())
        .filter(kind -> kind.isKindOf(store))
        .findFirst()
        .map(Guarantees::of)
        .orElse(Collections.nCopies(QUESTIONS.size(), Units.UNKNOWN));
  }

  private static List<String> of(BuiltIn kind) {
    return switch (kind) {
      case MEMORY -> List.of("no", "no", "no", "no");
      case CHRONICLE -> List.of("no", "yes", "no", "if flushed");
      case HAZELCAST_EMBEDDED -> List.of("yes", "with backups", "with backups", "no");
      case HAZELCAST_CLIENT -> List.of("yes", "yes", "with backups", "no");
      case REDIS, REDIS_CLUSTER -> List.of("yes", "yes", "with replicas", "if persistent");
    };
  }
}
