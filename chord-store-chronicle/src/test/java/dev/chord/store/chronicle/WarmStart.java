package dev.chord.store.chronicle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.testbed.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import net.openhft.chronicle.hash.VanillaGlobalMutableState;
import net.openhft.chronicle.values.ValueModel;

/**
 * Does once what would take most of each child JVM's life: compiling the class that Chronicle
 * generates at its start, and parsing the classes that it loads.
 */
final class WarmStart {
  private static final String GENERATED = "VanillaGlobalMutableState$$Native";
  private static WarmStart shared;

  private final Path folder;
  private final Path archive;
  private final List<Path> jars = new ArrayList<>();

  private WarmStart() throws IOException, ReflectiveOperationException {
    Path target = ChildJvm.locationOf(WarmStart.class).getParent();
    folder = Files.createDirectories(target.resolve("warm-start"));
    archive = folder.resolve("classes.jsa");
    Files.deleteIfExists(archive);

    // The JVM archives classes from jars only.
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.isEmpty()) {
        jars.add(Files.isDirectory(Path.of(entry)) ? jar(Path.of(entry)) : Path.of(entry));
      }
    }
    jars.add(jar(compileGeneratedClass()));

    Path file = folder.resolve("contexts");
    Files.deleteIfExists(file);
    try (ChildJvm rehearsal =
        builder(WarmStart.class, "-XX:ArchiveClassesAtExit=" + archive).args(file).start()) {
      assertThat(rehearsal.awaitExit()).as("%s", rehearsal.lines()).isZero();
    }
  }

  /** Prepares a child. A JVM that cannot use the archive starts without it. */
  static synchronized ChildJvm.Builder child(Class<?> main) {
    if (shared == null) {
      try {
        shared = new WarmStart();
      } catch (IOException | ReflectiveOperationException e) {
        throw new IllegalStateException("Cannot prepare the child JVMs", e);
      }
    }
    return shared.builder(main, "-XX:SharedArchiveFile=" + shared.archive);
  }

  private ChildJvm.Builder builder(Class<?> main, String archiveFlag) {
    return ChildJvm.of(main)
        .classPath(jars.toArray(Path[]::new))
        .flags("@" + Support.JVM_ARGS, archiveFlag)
        .flags(Support.SHORT_LIVED.toArray(String[]::new))
        .flags("-XX:+UnlockDiagnosticVMOptions", "-XX:+AllowArchivingWithJavaAgent");
  }

  /** Chronicle looks for this class on the class path before it starts the compiler. */
  private Path compileGeneratedClass() throws IOException, ReflectiveOperationException {
    Method generate =
        Class.forName("net.openhft.chronicle.values.Generators")
            .getDeclaredMethod("generateNativeClass", ValueModel.class, String.class);
    generate.setAccessible(true);
    Object code =
        generate.invoke(null, ValueModel.acquire(VanillaGlobalMutableState.class), GENERATED);
    Path source = Files.writeString(folder.resolve(GENERATED + ".java"), (String) code);
    Path classes = folder.resolve("generated");
    run("javac", "-proc:none", "-nowarn", "-d", classes, source);
    return classes;
  }

  private Path jar(Path classes) {
    Path jar = folder.resolve(jars.size() + ".jar");
    run("jar", "--create", "--no-compress", "--file", jar, "-C", classes, ".");
    return jar;
  }

  private static void run(String tool, Object... args) {
    String[] words = Stream.of(args).map(Object::toString).toArray(String[]::new);
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, words))
        .as(tool)
        .isZero();
  }

  /** Loads what the children will: creates a file, writes to it, and recovers a copy. */
  public static void main(String[] args) throws IOException {
    Path file = Path.of(args[0]);
    Path copy = file.resolveSibling("copy");
    try (Chord chord = Chord.open(Support.uri(file, "size=1MB"))) {
      Workload.rehearse(chord);
      Files.write(copy, Files.readAllBytes(file));
    }
    Chord.open(Support.uri(copy, "")).close();
  }
}
