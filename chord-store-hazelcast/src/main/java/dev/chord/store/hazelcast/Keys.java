package dev.chord.store.hazelcast;

import com.hazelcast.partition.PartitionAwareKey;
import com.hazelcast.query.Predicate;
import com.hazelcast.query.Predicates;
import dev.chord.spi.bytemap.Key;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * The keys of the maps. They are of a class that every member has, and put all that belongs to a
 * context in the partition of its tag.
 */
final class Keys {
  /** The key of neither a head nor a blob, as no id is empty. */
  static final Object PROBE = new PartitionAwareKey<>("", "");

  private static final String TEXT = "__key.key";

  private Keys() {}

  static Object of(Key key) {
    return key.isHead()
        ? head(key.id())
        : new PartitionAwareKey<>(key.name() + ':' + key.id(), tag(key.id()));
  }

  static Object head(String id) {
    return new PartitionAwareKey<>(id, tag(id));
  }

  /** Returns the id in a head's key, or null if Chord did not make the key. */
  static @Nullable String id(Object stored) {
    String id = text(stored);
    return id != null && !id.isEmpty() && head(id).equals(stored) ? id : null;
  }

  /** Returns what a blob's key stands for, or null if Chord did not make it. */
  static @Nullable Key blob(Object stored) {
    String text = text(stored);
    int colon = text == null ? -1 : text.indexOf(':');
    if (text == null || colon <= 0) {
      return null;
    }
    Key key = new Key(text.substring(colon + 1), text.substring(0, colon));
    return of(key).equals(stored) ? key : null;
  }

  /**
   * Matches at least the heads whose ids have this prefix. It is a range, in which no character has
   * a meaning, and its ends hold no surrogates, as half a pair would not survive serialisation.
   */
  static Predicate<Object, Object> beginningWith(String prefix) {
    int length = 0;
    while (length < prefix.length() && isPlain(prefix.charAt(length))) {
      length++;
    }
    if (length == 0) {
      return Predicates.alwaysTrue();
    }
    String end = prefix.substring(0, length - 1) + (char) (prefix.charAt(length - 1) + 1);
    return Predicates.between(TEXT, prefix.substring(0, length), end);
  }

  /** Matches the heads of these ids. */
  static Predicate<Object, Object> headsOf(Collection<String> ids) {
    return Predicates.in(TEXT, ids.toArray(String[]::new));
  }

  private static boolean isPlain(char c) {
    return c != Character.MAX_VALUE
        && !Character.isSurrogate(c)
        && !Character.isSurrogate((char) (c + 1));
  }

  /** Returns the text between the first opening brace and the next closing one, else the id. */
  private static String tag(String id) {
    int open = id.indexOf('{');
    int close = open < 0 ? -1 : id.indexOf('}', open);
    return close > open + 1 ? id.substring(open + 1, close) : id;
  }

  private static @Nullable String text(Object stored) {
    return stored instanceof PartitionAwareKey<?, ?> key && key.getKey() instanceof String text
        ? text
        : null;
  }
}
