package dev.chord.internal.web.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Edit;
import dev.chord.api.Json;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.Principal;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * A client's key for one write.
 *
 * @param firstSent by this server's clock; null unless this is a retry
 */
public record RetryKey(String text, @Nullable Instant firstSent) {
  private static final int MAX_LENGTH = 200;

  /** Returns the key, or null if the client gave none. Clients' clocks are not to be trusted. */
  public static @Nullable RetryKey of(@Nullable String text, @Nullable Long ageMillis) {
    if (text == null && ageMillis == null) {
      return null;
    } else if (text == null || text.isEmpty() || text.length() > MAX_LENGTH) {
      throw new Problem(
          ProblemType.BAD_REQUEST, "A key must have 1 to " + MAX_LENGTH + " characters");
    }
    return new RetryKey(text, ageMillis == null ? null : Instant.now().minusMillis(ageMillis));
  }

  /** Mixes the user in, so that nobody can use up or probe another's key, or the application's. */
  Edit applyTo(Edit edit, @Nullable Principal user) {
    String owned = Json.write(Arrays.asList(user == null ? null : user.getName(), text));
    String key = "web:" + Base64.getEncoder().encodeToString(sha256(owned));
    return firstSent == null ? edit.once(key) : edit.once(key, firstSent);
  }

  private static byte[] sha256(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JVM has SHA-256", e);
    }
  }
}
