package dev.chord.api;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A place in a context: an RFC 6901 JSON Pointer. A segment is a key where it meets an object and
 * an index where it meets a list. Build pointers from users' text with {@link #of} or {@link
 * #child}, which escape it. In JSON it is its {@linkplain #toString text}. Immutable.
 */
public final class Pointer {
  /** The whole context, spelled as the empty string. */
  public static final Pointer ROOT = new Pointer(null, "", 0);

  private final @Nullable Pointer parent;
  private final String last;
  private final int length;

  private Pointer(@Nullable Pointer parent, String last, int length) {
    this.parent = parent;
    this.last = last;
    this.length = length;
  }

  /** Returns the pointer with these segments, each taken as it is. */
  public static Pointer of(String... segments) {
    return of(List.of(segments));
  }

  /** Returns the pointer with these segments, each taken as it is. */
  public static Pointer of(List<String> segments) {
    Pointer pointer = ROOT;
    for (String segment : segments) {
      pointer = pointer.child(segment);
    }
    return pointer;
  }

  /**
   * Reads a pointer such as {@code /participants/user_1}.
   *
   * @throws InvalidInputException if it is malformed, or has more than 1,024 segments
   */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Pointer parse(String text) {
    if (!text.isEmpty() && text.charAt(0) != '/') {
      throw malformed(text, "must be empty or begin with '/'");
    }
    Pointer pointer = ROOT;
    for (int start = 1; start <= text.length(); ) {
      int slash = text.indexOf('/', start);
      int end = slash < 0 ? text.length() : slash;
      pointer = pointer.child(unescape(text.substring(start, end), text));
      if (pointer.length > 1024) {
        throw malformed(text, "has more than 1024 segments");
      }
      start = end + 1;
    }
    return pointer;
  }

  private static String unescape(String segment, String text) {
    int tilde = segment.indexOf('~');
    if (tilde < 0) {
      return segment;
    }
    for (; tilde >= 0; tilde = segment.indexOf('~', tilde + 1)) {
      if (!segment.startsWith("0", tilde + 1) && !segment.startsWith("1", tilde + 1)) {
        throw malformed(text, "has a '~' that is not '~0' or '~1'");
      }
    }
    return segment.replace("~1", "/").replace("~0", "~");
  }

  private static InvalidInputException malformed(String text, String problem) {
    return new InvalidInputException("The JSON Pointer " + Bridge.quote(text) + " " + problem);
  }

  /** Returns the pointer to a key of the object that this one points to. */
  public Pointer child(String key) {
    return new Pointer(this, Objects.requireNonNull(key, "key"), length + 1);
  }

  /** Returns the pointer to an element of the list that this one points to. */
  public Pointer child(int index) {
    return child(Integer.toString(index));
  }

  /** Returns the segments, outermost first and not escaped. */
  public List<String> segments() {
    return Collections.unmodifiableList(Arrays.asList(array()));
  }

  private String[] array() {
    String[] segments = new String[length];
    for (Pointer at = this; at.parent != null; at = at.parent) {
      segments[at.length - 1] = at.last;
    }
    return segments;
  }

  /** Returns whether this points to {@code other}'s place or somewhere under it. */
  public boolean startsWith(Pointer other) {
    return length >= other.length && segments().subList(0, other.length).equals(other.segments());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other == this
        || (other instanceof Pointer that && length == that.length && startsWith(that));
  }

  @Override
  public int hashCode() {
    return segments().hashCode();
  }

  /** Returns the RFC 6901 text, which {@link #parse} reads. */
  @JsonValue
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(48);
    for (String segment : array()) {
      boolean plain = segment.indexOf('~') < 0 && segment.indexOf('/') < 0;
      text.append('/').append(plain ? segment : segment.replace("~", "~0").replace("/", "~1"));
    }
    return text.toString();
  }
}
