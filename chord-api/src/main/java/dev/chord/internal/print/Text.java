package dev.chord.internal.print;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.chord.internal.value.Values;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * JSON text in the making. It checks a string while copying it, which a {@link StringBuilder}
 * cannot, and most of an answer is short strings.
 */
final class Text {
  /** Where a text stands, and so which of its characters need escapes. */
  enum Place {
    JSON(""),
    STRING("\"\\"),
    POINTER("\"\\~/");

    @SuppressWarnings("ImmutableEnumChecker")
    private final boolean[] plain = new boolean[128];

    Place(String special) {
      for (char c = ' '; c < plain.length; c++) {
        plain[c] = (special + "<>&").indexOf(c) < 0;
      }
    }
  }

  private final boolean forHtml;
  private char[] chars = new char[1024];
  private int length;

  Text(boolean forHtml) {
    this.forHtml = forHtml;
  }

  Text add(char c) {
    reserve(1);
    chars[length++] = c;
    return this;
  }

  /** Adds a text that needs no escapes. */
  Text add(String text) {
    reserve(text.length());
    text.getChars(0, text.length(), chars, length);
    length += text.length();
    return this;
  }

  Text add(String text, Place place) {
    reserve(text.length());
    boolean[] plain = place.plain;
    char[] to = chars;
    int at = length;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < plain.length ? !plain[c] : endsALine(c) || Character.isSurrogate(c)) {
        length = at + i;
        return addCarefully(text, i, place);
      }
      to[at + i] = c;
    }
    length = at + text.length();
    return this;
  }

  /** No encoding can carry a lone surrogate, so it is escaped too. */
  private Text addCarefully(String text, int from, Place place) {
    for (int i = from; i < text.length(); i++) {
      char c = text.charAt(i);
      if (place == Place.POINTER && (c == '~' || c == '/')) {
        add(c == '~' ? "~0" : "~1");
      } else if (place != Place.JSON && (c < ' ' || c == '"' || c == '\\')) {
        add(new String(JsonStringEncoder.getInstance().quoteAsString(String.valueOf(c))));
      } else if ((forHtml && (c == '<' || c == '>' || c == '&' || endsALine(c)))
          || (Character.isSurrogate(c) && Values.isLoneSurrogate(text, i))) {
        add("\\u").add(HexFormat.of().toHexDigits(c));
      } else {
        add(c);
      }
    }
    return this;
  }

  private static boolean endsALine(char c) {
    return c == 0x2028 || c == 0x2029;
  }

  /** Each entry ends in a comma, and the bracket takes the place of the last. */
  void close(char bracket) {
    if (chars[length - 1] == ',') {
      length--;
    }
    add(bracket);
  }

  private void reserve(int more) {
    if (more > chars.length - length) {
      chars = Arrays.copyOf(chars, Math.max(Math.addExact(length, more), length + length / 2));
    }
  }

  @Override
  public String toString() {
    return new String(chars, 0, length);
  }
}
