package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.InvalidInputException;
import java.util.HexFormat;

/**
 * Names the keys of one namespace: {@code chord:<namespace>:<id>}. The namespace is escaped, so it
 * holds no colon, which keeps namespaces apart, and no brace, which leaves the hash tag to the id.
 */
final class Keyspace {
  static final String DEFAULT_NAMESPACE = "default";

  private final String prefix;

  Keyspace(String namespace) {
    if (namespace.isEmpty() || !UTF_8.newEncoder().canEncode(namespace)) {
      throw new InvalidInputException("A namespace must be well-formed text, and not empty");
    }
    StringBuilder text = new StringBuilder("chord:");
    for (byte b : namespace.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || b == '.' || b == '_' || b == '-')) {
        text.append((char) b);
      } else {
        text.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    prefix = text.append(':').toString();
  }

  byte[] key(String id) {
    return prefix.concat(id).getBytes(UTF_8);
  }

  /** Returns the id in a key, or an empty text if the key is not one of this namespace. */
  String id(byte[] key) {
    String text = new String(key, UTF_8);
    return text.startsWith(prefix) ? text.substring(prefix.length()) : "";
  }

  /** Returns the channel of hints. It is the keys' prefix, so one ACL pattern fits both. */
  byte[] channel() {
    return prefix.getBytes(UTF_8);
  }

  /** Returns a {@code SCAN} pattern that matches at least the ids with this prefix. */
  byte[] pattern(String idPrefix) {
    StringBuilder pattern = new StringBuilder(prefix);
    idPrefix
        .codePoints()
        // Half a surrogate pair has no UTF-8 form, and yet an id can begin with it.
        .takeWhile(c -> Character.getType(c) != Character.SURROGATE)
        .forEach(c -> pattern.append("*?[]\\".indexOf(c) < 0 ? "" : "\\").appendCodePoint(c));
    return pattern.append('*').toString().getBytes(UTF_8);
  }
}
