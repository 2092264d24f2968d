package dev.chord.internal.codec;

import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes numbers, keys and values into one entry's payload. */
final class ValueWriter {
  /** Null in an entry too small to gain from looking keys up. */
  private final @Nullable Map<String, Integer> keys;

  private byte[] bytes;
  private int size;

  /** The weight is that of the steps to write, which is about three times their bytes. */
  ValueWriter(long weight) {
    keys = weight > 400 ? new HashMap<>() : null;
    bytes = new byte[(int) Math.min(64 + weight / 3, 1 << 20)];
  }

  ByteBuffer finish() {
    return ByteBuffer.wrap(bytes, 0, size);
  }

  private void reserve(int more) {
    if (bytes.length - size < more) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, more), size + size / 2 + 64));
    }
  }

  void count(long value) {
    reserve(10);
    for (; (value & ~0x7fL) != 0; value >>>= 7) {
      bytes[size++] = (byte) (value | 0x80);
    }
    bytes[size++] = (byte) value;
  }

  void signed(long value) {
    count((value << 1) ^ (value >> 63));
  }

  void fixed(long value) {
    reserve(8);
    for (int shift = 56; shift >= 0; shift -= 8) {
      bytes[size++] = (byte) (value >>> shift);
    }
  }

  private void raw(byte[] more) {
    reserve(more.length);
    System.arraycopy(more, 0, bytes, size, more.length);
    size += more.length;
  }

  void key(String key) {
    if (keys != null && key.length() <= Format.SHARED_KEY_CHARS) {
      Integer index = keys.get(key);
      if (index != null) {
        count((long) index << 2 | Format.REFERENCE);
        return;
      } else if (keys.size() < Format.SHARED_KEYS) {
        keys.put(key, keys.size());
      }
    }
    text(key);
  }

  private void text(String text) {
    if (text.length() < 32 && ascii(text)) {
      return;
    }
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i)) && Values.isLoneSurrogate(text, i)) {
        ByteBuffer units = ByteBuffer.allocate(2 * text.length());
        units.asCharBuffer().put(text);
        count((long) units.capacity() << 2 | Format.UTF_16);
        raw(units.array());
        return;
      }
    }
    byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
    count((long) utf8.length << 2 | Format.UTF_8);
    raw(utf8);
  }

  /** Writes a short text without an array of its own, and returns whether it could. */
  private boolean ascii(String text) {
    reserve(1 + text.length());
    bytes[size] = (byte) (text.length() << 2 | Format.UTF_8);
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= 0x80) {
        return false;
      }
      bytes[size + 1 + i] = (byte) c;
    }
    size += 1 + text.length();
    return true;
  }

  void value(@Nullable Object value) {
    if (value instanceof String text) {
      count(Format.TEXT);
      text(text);
    } else if (value instanceof ObjectValue object) {
      count(Format.OBJECT);
      count(object.size());
      object.forEach(
          (key, member) -> {
            key(key);
            value(member);
          });
    } else if (value instanceof ListValue list) {
      count(Format.LIST);
      count(list.size());
      for (Object element : list) {
        value(element);
      }
    } else if (value instanceof Number number) {
      number(number);
    } else {
      count(value == null ? Format.NULL : (Boolean) value ? Format.TRUE : Format.FALSE);
    }
  }

  private void number(Number number) {
    if (number instanceof Double value) {
      count(Format.DOUBLE);
      fixed(Double.doubleToLongBits(value));
    } else if (number instanceof BigInteger value) {
      number(new BigDecimal(value));
    } else if (number instanceof BigDecimal value) {
      byte[] unscaled = value.unscaledValue().toByteArray();
      count(Format.BIG);
      signed(value.scale());
      count(unscaled.length);
      raw(unscaled);
    } else {
      count(Format.LONG);
      signed(number.longValue());
    }
  }
}
