package dev.chord.internal.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.internal.patch.Update;
import dev.chord.internal.print.Printer;
import dev.chord.internal.value.Values;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Sums up what an edit asks for, so that a key which comes back with another request is noticed.
 */
final class RequestDigest {
  /** For an edit without a key: it notes nothing. */
  static final RequestDigest UNUSED = new RequestDigest(null);

  private final @Nullable MessageDigest digest;

  private RequestDigest(@Nullable MessageDigest digest) {
    this.digest = digest;
  }

  static RequestDigest start() {
    try {
      return new RequestDigest(MessageDigest.getInstance("SHA-256"));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JDK has SHA-256", e);
    }
  }

  /** Adds a name, and a value or an {@link Update}, and returns the latter. */
  <T> T note(String name, T input) {
    noteValue(name, input);
    return input;
  }

  /** Does as {@link #note}, for what may be null. */
  @Nullable Object noteValue(String name, @Nullable Object input) {
    if (digest != null) {
      digest.update(Printer.print(name, false).getBytes(UTF_8));
      if (input instanceof Update update) {
        digest.update((byte) '(');
        update.members().forEach(this::noteValue);
      } else if (input != Values.REMOVE) {
        digest.update(Printer.print(input, false).getBytes(UTF_8));
      }
      digest.update((byte) ')');
    }
    return input;
  }

  /** Returns the digest's first bytes as text. */
  String finish(int bytes) {
    return Base64.getUrlEncoder()
        .encodeToString(Arrays.copyOf(Objects.requireNonNull(digest).digest(), bytes));
  }
}
