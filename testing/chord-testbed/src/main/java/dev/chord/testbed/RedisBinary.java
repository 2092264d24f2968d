package dev.chord.testbed;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds {@code redis-server}: the chosen one, else on the PATH, else in embedded-redis. */
final class RedisBinary {
  /** A path, "embedded", or empty. */
  static final String CHOSEN = Objects.requireNonNullElse(System.getenv("CHORD_TEST_REDIS"), "");

  private static @Nullable Path found;

  private RedisBinary() {}

  static synchronized Path path() {
    if (found == null) {
      found =
          switch (CHOSEN) {
            case "" -> onPath().orElseGet(RedisBinary::unpack);
            case "embedded" -> unpack();
            default -> Path.of(CHOSEN).toAbsolutePath();
          };
    }
    return found;
  }

  private static Optional<Path> onPath() {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(Objects.requireNonNullElse(System.getenv("PATH"), ""))
        .map(directory -> Path.of(directory, "redis-server").toAbsolutePath())
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst();
  }

  private static Path unpack() {
    String name = resourceName();
    try (InputStream in = RedisBinary.class.getResourceAsStream("/" + name)) {
      if (in == null) {
        throw new IllegalStateException(
            "No redis-server is on the PATH, and embedded-redis, with "
                + name
                + ", is not on the class path");
      }
      Path file = Files.createTempFile("chord-redis-server", "");
      file.toFile().deleteOnExit();
      Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
      if (!file.toFile().setExecutable(true)) {
        throw new IOException("Cannot make " + file + " executable");
      }
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String resourceName() {
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    boolean arm = System.getProperty("os.arch").equals("aarch64");
    if (system.contains("mac")) {
      return "redis-server-6.2.6-v5-darwin-" + (arm ? "arm64" : "amd64");
    }
    if (system.contains("linux")) {
      return arm ? "redis-server-6.2.7-linux-arm64" : "redis-server-6.2.6-v5-linux-amd64";
    }
    throw new IllegalStateException("Put redis-server 6.2 or newer on the PATH");
  }
}
