package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.uri;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.testbed.ChildJvm;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The children start cold, as what {@link WarmStart} skips is what can fail here. */
class RuntimeTest {
  private static final String MODULES = "java.se,jdk.compiler,jdk.unsupported,jdk.zipfs";

  @TempDir Path folder;

  private ChildJvm start(Class<?> main, String... flags) {
    return ChildJvm.of(main)
        .flags("@" + Support.JVM_ARGS)
        .flags(Support.SHORT_LIVED.toArray(String[]::new))
        .flags(flags)
        .args(uri(folder.resolve("contexts"), "size=1MB"))
        .start();
  }

  @Test
  void theFirstOpeningCanBeInAShutdownHookOnTheAdvisedModules() {
    try (ChildJvm child = start(WritesAtExit.class, "--limit-modules", MODULES)) {
      child.awaitExit();
      assertThat(child.lines()).contains("Written").noneMatch(line -> line.contains("Exception"));
    }
    try (Chord chord = Chord.open(uri(folder.resolve("contexts"), ""))) {
      assertThat(chord.get("last")).isPresent();
    }
  }

  /** The tests' own agent needs java.instrument. */
  @ParameterizedTest
  @ValueSource(strings = {"java.se,jdk.compiler", "java.instrument,jdk.compiler,jdk.unsupported"})
  void aRuntimeThatLacksAModuleIsToldWhichToAdd(String modules) {
    try (ChildJvm child = start(ChronicleFileTest.Holder.class, "--limit-modules", modules)) {
      assertThat(child.awaitLine("Exception in thread")).contains("StoreException", MODULES);
    }
  }

  static final class WritesAtExit {
    public static void main(String[] args) {
      Runnable write =
          () -> {
            try (Chord chord = Chord.open(args[0])) {
              chord.set("last", Map.of("n", 1));
            }
            System.out.println("Written");
          };
      Runtime.getRuntime().addShutdownHook(new Thread(write));
    }
  }
}
