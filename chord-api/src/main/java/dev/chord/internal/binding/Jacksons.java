package dev.chord.internal.binding;

import com.fasterxml.jackson.core.Version;
import dev.chord.api.ChordException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which Jacksons the application has: its BOM decides that, not ours. */
public final class Jacksons {
  /** Unless this holds, no class whose name begins with {@code Jackson3} may be touched. */
  static final boolean HAS_3 = findJackson3();

  private static final int OLDEST_MINOR = 17;
  private static final @Nullable Version TOO_OLD = findTooOld();

  private Jacksons() {}

  /** Throws {@link ChordException} if a part of Jackson 2 is older than Chord supports. */
  public static void checkVersion() {
    if (TOO_OLD != null) {
      throw new ChordException(
          "Chord needs Jackson 2.%d or newer, but the application has %s %s"
              .formatted(OLDEST_MINOR, TOO_OLD.getArtifactId(), TOO_OLD));
    }
  }

  private static @Nullable Version findTooOld() {
    Version[] parts = {
      com.fasterxml.jackson.databind.cfg.PackageVersion.VERSION,
      com.fasterxml.jackson.core.json.PackageVersion.VERSION,
      com.fasterxml.jackson.datatype.jsr310.PackageVersion.VERSION,
      com.fasterxml.jackson.datatype.jdk8.PackageVersion.VERSION
    };
    return Stream.of(parts)
        .filter(part -> part.getMinorVersion() < OLDEST_MINOR)
        .findFirst()
        .orElse(null);
  }

  private static boolean findJackson3() {
    try {
      Class<?> mapper =
          Class.forName(
              "tools.jackson.databind.ObjectMapper", false, Jacksons.class.getClassLoader());
      // It may be on the class path while Chord is on the module path.
      Jacksons.class.getModule().addReads(mapper.getModule());
      return true;
    } catch (ClassNotFoundException | LinkageError absent) {
      return false;
    }
  }
}
