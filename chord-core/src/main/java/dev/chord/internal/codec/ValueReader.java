package dev.chord.internal.codec;

import dev.chord.api.CorruptDataException;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ValueWriter} wrote. What it allocates is bounded by the payload's length. */
final class ValueReader {
  private final String id;
  private final ByteBuffer in;
  private final List<String> keys = new ArrayList<>();

  /** Each announced item takes a byte of its own, so all together cannot outnumber the bytes. */
  private long items;

  ValueReader(String id, ByteBuffer payload) {
    this.id = id;
    this.in = payload;
    this.items = payload.remaining();
  }

  CorruptDataException damaged(String problem) {
    return new CorruptDataException(id, problem);
  }

  void finish() {
    if (in.hasRemaining()) {
      throw damaged("an entry has bytes past its end");
    }
  }

  private int need(long bytes) {
    if (bytes > in.remaining()) {
      throw damaged("an entry is cut short");
    }
    return (int) bytes;
  }

  private long varint() {
    long value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      need(1);
      byte next = in.get();
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw damaged("a number does not end");
  }

  long count(long most) {
    long value = varint();
    if (value < 0 || value > most) {
      throw damaged("a count or a code is out of range");
    }
    return value;
  }

  int items() {
    int count = (int) count(items);
    items -= count;
    return count;
  }

  <T> T oneOf(List<T> choices) {
    return choices.get((int) count(choices.size() - 1));
  }

  long signed() {
    long value = varint();
    return (value >>> 1) ^ -(value & 1);
  }

  long fixed() {
    need(8);
    return in.getLong();
  }

  String key() {
    long header = count(Long.MAX_VALUE);
    if ((header & 3) == Format.REFERENCE) {
      if (header >> 2 >= keys.size()) {
        throw damaged("a key refers to none");
      }
      return keys.get((int) (header >> 2));
    }
    String key = text(header);
    if (key.length() <= Format.SHARED_KEY_CHARS && keys.size() < Format.SHARED_KEYS) {
      keys.add(key);
    }
    return key;
  }

  private String text(long header) {
    int length = need(header >> 2);
    int start = in.position();
    in.position(start + length);
    if ((header & 3) == Format.UTF_8) {
      return new String(in.array(), in.arrayOffset() + start, length, StandardCharsets.UTF_8);
    } else if ((header & 3) == Format.UTF_16 && length % 2 == 0) {
      return in.slice(start, length).asCharBuffer().toString();
    }
    throw damaged("a text has an unknown encoding");
  }

  @Nullable Object value(int levels) {
    int tag = (int) count(Format.OBJECT);
    if (tag >= Format.LIST && levels <= 0) {
      throw damaged("it nests too deep");
    }
    return switch (tag) {
      case Format.NULL -> null;
      case Format.FALSE -> false;
      case Format.TRUE -> true;
      case Format.LONG -> Numbers.of(signed());
      case Format.DOUBLE -> Numbers.normal(Double.longBitsToDouble(fixed()));
      case Format.BIG -> big();
      case Format.TEXT -> text(count(Long.MAX_VALUE));
      case Format.LIST -> list(levels - 1);
      default -> object(levels - 1);
    };
  }

  private @Nullable Number big() {
    long scale = signed();
    byte[] unscaled = new byte[need(count(1024))];
    if (unscaled.length == 0 || scale != (int) scale) {
      throw damaged("a number is malformed");
    }
    in.get(unscaled);
    return Numbers.normal(new BigDecimal(new BigInteger(unscaled), (int) scale));
  }

  private ListValue list(int levels) {
    @Nullable Object[] values = new Object[items()];
    for (int i = 0; i < values.length; i++) {
      values[i] = value(levels);
    }
    return ListValue.of(values);
  }

  private ObjectValue object(int levels) {
    String[] names = new String[items()];
    @Nullable Object[] values = new Object[names.length];
    for (int i = 0; i < names.length; i++) {
      names[i] = key();
      if (i > 0 && names[i - 1].compareTo(names[i]) >= 0) {
        throw damaged("an object's keys are out of order");
      }
      values[i] = value(levels);
    }
    return ObjectValue.ofSorted(names, values);
  }
}
