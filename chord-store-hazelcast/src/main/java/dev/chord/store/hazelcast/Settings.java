package dev.chord.store.hazelcast;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.config.MapConfig;
import dev.chord.api.InvalidInputException;
import java.time.Duration;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * What a store needs to know, however it reaches Hazelcast.
 *
 * @param namespace what its maps are named after
 * @param backups the backup count, or null if none was asked for
 * @param protection the name of a split-brain protection, or null if none was asked for
 * @param scanTimeout how long one page of a scan may take
 */
record Settings(
    String namespace,
    @Nullable Integer backups,
    @Nullable String protection,
    Duration scanTimeout) {
  static final String DEFAULT_NAMESPACE = "default";
  static final int MOST_BACKUPS = MapConfig.MAX_BACKUP_COUNT;
  static final Duration DEFAULT_SCAN_TIMEOUT = Duration.ofSeconds(30);
  static final Duration LONGEST_TIMEOUT = Duration.ofHours(1);

  static String checkedNamespace(String namespace) {
    if (namespace.isEmpty() || !UTF_8.newEncoder().canEncode(namespace)) {
      throw new InvalidInputException("A namespace must be well-formed text, and not empty");
    }
    return namespace;
  }

  static String checkedProtection(String name) {
    if (name.isBlank()) {
      throw new InvalidInputException("The name of a split-brain protection must not be blank");
    }
    return name;
  }

  String headsName() {
    return mapName("heads");
  }

  String blobsName() {
    return mapName("blobs");
  }

  /** Escapes the namespace, since Hazelcast gives {@code *} and {@code @} in a name a meaning. */
  private String mapName(String kind) {
    StringBuilder name = new StringBuilder("chord:");
    for (byte b : namespace.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || b == '.' || b == '_' || b == '-')) {
        name.append((char) b);
      } else {
        name.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return name.append(':').append(kind).toString();
  }
}
