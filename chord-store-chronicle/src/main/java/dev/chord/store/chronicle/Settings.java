package dev.chord.store.chronicle;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.StoreUri;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a URI asks for.
 *
 * @param file null for a store in memory
 * @param size empty to keep the size of a file that exists
 */
record Settings(@Nullable Path file, OptionalLong size, String namespace) {
  static final String SCHEME = "chronicle";
  static final Set<String> OPTIONS = Set.of("namespace", "size");
  static final long DEFAULT_SIZE = 256L << 20;
  static final long MIN_SIZE = 1L << 20;
  static final long MAX_SIZE = 4L << 40;

  static Settings of(StoreUri uri) {
    if (!uri.scheme().equals(SCHEME)) {
      throw new InvalidInputException(
          "The URI of a Chronicle store begins with 'chronicle:', not '" + uri.scheme() + ":'");
    }
    if (!uri.hosts().isEmpty() || uri.user().isPresent() || uri.password().isPresent()) {
      throw new InvalidInputException(
          "A Chronicle store has no host or password: write chronicle:/path/to/file, with one"
              + " slash, or chronicle: for a store in memory");
    }
    for (String name : uri.optionNames()) {
      if (!OPTIONS.contains(name)) {
        throw new InvalidInputException(
            "A Chronicle store has no option '" + name + "'; its options are namespace and size");
      }
    }
    return new Settings(file(uri), size(uri), namespace(uri));
  }

  private static @Nullable Path file(StoreUri uri) {
    try {
      return uri.path().isEmpty() ? null : Path.of(uri.path());
    } catch (InvalidPathException e) {
      throw new InvalidInputException("The store URI has no valid path: " + e.getReason(), e);
    }
  }

  private static OptionalLong size(StoreUri uri) {
    if (uri.option("size").isEmpty()) {
      return OptionalLong.empty();
    }
    long size = uri.size("size", DEFAULT_SIZE);
    if (size < MIN_SIZE || size > MAX_SIZE) {
      throw new InvalidInputException(
          "The store option 'size' must be from 1MB to 4TB, not " + size + " bytes");
    }
    return OptionalLong.of(size);
  }

  private static String namespace(StoreUri uri) {
    String namespace = uri.namespace();
    if (namespace.isEmpty()
        || !UTF_8.newEncoder().canEncode(namespace)
        || namespace.getBytes(UTF_8).length > 255) {
      throw new InvalidInputException("A namespace must be well-formed text of 1 to 255 bytes");
    }
    return namespace;
  }
}
