package dev.chord.store.redis;

import dev.chord.api.StoreException;
import io.lettuce.core.RedisClient;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Properties;
import java.util.regex.Pattern;

/** Refuses a Lettuce that is too old, which an application's BOM can put in place of ours. */
final class SupportedLettuce {
  private static final String OLDEST = "6.3.2";

  /** Not the manifest: in a shaded jar, that gives the application's version. */
  private static final String VERSION_FILE =
      "/META-INF/maven/io.lettuce/lettuce-core/pom.properties";

  private SupportedLettuce() {}

  /** Checks the Lettuce in use. One that does not tell its version passes. */
  static void check() {
    Properties properties = new Properties();
    try (InputStream in = RedisClient.class.getResourceAsStream(VERSION_FILE)) {
      if (in != null) {
        properties.load(in);
      }
    } catch (IOException unreadable) {
      return;
    }
    check(properties.getProperty("version", OLDEST));
  }

  static void check(String version) {
    if (Arrays.compare(numbers(version), numbers(OLDEST)) < 0) {
      throw new StoreException(
          "Chord's Redis store needs Lettuce (io.lettuce:lettuce-core) %s or newer, and found %s"
              .formatted(OLDEST, version));
    }
  }

  private static int[] numbers(String version) {
    return Pattern.compile("\\d{1,9}")
        .matcher(version)
        .results()
        .mapToInt(number -> Integer.parseInt(number.group()))
        .toArray();
  }
}
