package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.openhft.chronicle.core.shutdown.PriorityHook;
import net.openhft.chronicle.map.ChronicleMap;

/** Readies the JVM for Chronicle, whose own errors about a missing flag are obscure. */
final class JvmSetup {
  private static final List<Access> NEEDED =
      List.of(
          new Access("exports", "java.base", "sun.nio.ch"),
          new Access("opens", "java.base", "java.lang"),
          new Access("opens", "java.base", "java.lang.reflect"),
          new Access("exports", "jdk.compiler", "com.sun.tools.javac.file"));

  /** Chronicle works without this one, but logs a warning. */
  private static final Access ADVISED = new Access("exports", "java.base", "jdk.internal.ref");

  private static final String MODULES = "java.se,jdk.compiler,jdk.unsupported,jdk.zipfs";
  private static final String MODULE_ADVICE =
      "Use a full JDK, or build the runtime with jlink --add-modules " + MODULES;

  private record Access(String kind, String module, String name) {
    boolean isGrantedTo(Module user) {
      Optional<Module> owner = ModuleLayer.boot().findModule(module);
      return owner.isPresent()
          && (kind.equals("opens")
              ? owner.get().isOpen(name, user)
              : owner.get().isExported(name, user));
    }

    String flag() {
      return "--add-" + kind + "=" + module + "/" + name + "=ALL-UNNAMED";
    }
  }

  private JvmSetup() {}

  /** Must run before any of Chronicle's classes is initialised. */
  static void prepare() {
    // The analytics artifact is excluded, but an application can have it for another reason.
    System.getProperties().putIfAbsent("chronicle.analytics.disable", "true");
    Module chronicle = ChronicleMap.class.getModule();
    if (chronicle.isNamed()) {
      throw new StoreException(
          "The Chronicle store runs on the class path only, and Chronicle Map is on the module"
              + " path. Move it, and start the JVM with these options:\n"
              + flags());
    }
    if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
      throw new StoreException(
          "The Chronicle store needs the module jdk.compiler, which this runtime lacks. "
              + MODULE_ADVICE
              + ", and start it with these options:\n"
              + flags());
    }
    if (!NEEDED.stream().allMatch(access -> access.isGrantedTo(chronicle))) {
      throw new StoreException(
          "The Chronicle store needs JVM options that are missing. Add these to the java command,"
              + " or to JDK_JAVA_OPTIONS:\n"
              + flags());
    }
  }

  /**
   * Chronicle registers one hook, on its first use, and fails if the JVM is shutting down. It does
   * not try again, so taking that failure here lets a store be opened in an application's hook.
   */
  static void registerChroniclesShutdownHook() {
    try {
      PriorityHook.add(0, () -> {});
    } catch (IllegalStateException shuttingDown) {
      // The hook would only free memory, which the end of the process does too.
    }
  }

  /**
   * Returns what to add to the message of a failure that a missing module may explain. Modules are
   * not demanded beforehand, as Chronicle works without many parts of java.se.
   */
  static String adviceOnModules(Throwable failure) {
    boolean lacksOne =
        Stream.of(MODULES.split(",")).anyMatch(m -> ModuleLayer.boot().findModule(m).isEmpty());
    return lacksOne && !(failure instanceof IOException)
        ? ". This runtime may lack a module. " + MODULE_ADVICE
        : "";
  }

  private static String flags() {
    return NEEDED.stream().map(Access::flag).collect(Collectors.joining(" "))
        + " "
        + ADVISED.flag();
  }
}
