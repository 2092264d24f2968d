package dev.chord.internal.web.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Edit;
import dev.chord.api.Json;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.Principal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * A client's key for one write.
 *
 * @param age how long ago the key was first sent; null unless this is a retry
 * @param arrived when the request came, by {@link System#nanoTime}
 */
public record RetryKey(String text, @Nullable Duration age, long arrived) {
  private static final int MAX_LENGTH = 200;

  /** Returns the key, or null if the client gave none. Clients' clocks are not to be trusted. */
  public static @Nullable RetryKey of(@Nullable String text, @Nullable Long ageMillis) {
    if (text == null && ageMillis == null) {
      return null;
    } else if (text == null || text.isEmpty() || text.length() > MAX_LENGTH) {
      throw new Problem(
          ProblemType.BAD_REQUEST, "A key must have 1 to " + MAX_LENGTH + " characters");
    }
    return new RetryKey(
        text, ageMillis == null ? null : Duration.ofMillis(ageMillis), System.nanoTime());
  }

  /** Mixes the user in, so that nobody can use up or probe another's key, or the application's. */
  Edit applyTo(Edit edit, Permit permit) {
    String key = "web:" + digest(permit.user(), text);
    if (age == null) {
      return edit.once(key);
    }
    long waited = System.nanoTime() - arrived;
    return edit.once(key, permit.clock().instant().minus(age).minusNanos(waited));
  }

  /** Returns a text that is the same for two users if their keys are, and does not name them. */
  public static String owner(@Nullable Principal user) {
    return digest(user, "").substring(0, 16);
  }

  private static String digest(@Nullable Principal user, String text) {
    String owned = Json.write(Arrays.asList(user == null ? null : user.getName(), text));
    try {
      return Base64.getEncoder()
          .encodeToString(MessageDigest.getInstance("SHA-256").digest(owned.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JVM has SHA-256", e);
    }
  }
}
