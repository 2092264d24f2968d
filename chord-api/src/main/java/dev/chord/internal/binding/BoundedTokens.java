package dev.chord.internal.binding;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.ObjectCodec;
import com.fasterxml.jackson.core.json.JsonWriteContext;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.chord.internal.value.Limits;
import java.io.IOException;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Takes what a serializer writes, and stops it once that cannot fit the limit. */
final class BoundedTokens extends TokenBuffer {
  private final Limits limits;
  private long room;
  private int arrays;

  /** The arrays, numbered as they start, that stand for sets without an order. */
  private final BitSet unordered = new BitSet(0);

  BoundedTokens(@Nullable ObjectCodec codec, Limits limits) {
    super(codec, false);
    this.limits = limits;
    // With its comma or bracket, a value takes two bytes at least.
    room = limits.bytes() / 2 + 1;
    _writeContext = new Counting(JsonWriteContext.TYPE_ROOT, null, null);
  }

  boolean isFull() {
    return room < 0;
  }

  /** Returns what was written. */
  @Nullable Object value() throws IOException {
    try (JsonParser parser = asParser()) {
      parser.nextToken();
      return dev.chord.internal.parse.Parser.readTokens(
          parser,
          limits,
          (items, number) -> {
            if (unordered.get(number)) {
              items.sort(SetOrder::compare);
            }
          });
    }
  }

  /** The one place that every kind of value passes through. */
  private final class Counting extends JsonWriteContext {
    Counting(int type, @Nullable JsonWriteContext parent, @Nullable Object value) {
      super(type, parent, null, null);
      arrays += inArray() ? 1 : 0;
      setCurrentValue(value);
    }

    /** Jackson names a collection as it starts the array, or just after. */
    @Override
    public void setCurrentValue(@Nullable Object value) {
      super.setCurrentValue(value);
      if (inArray() && getEntryCount() == 0 && SetOrder.isNeededBy(value)) {
        unordered.set(arrays - 1);
      }
    }

    @Override
    public int writeValue() {
      if (--room < 0) {
        throw limits.tooLarge();
      }
      return super.writeValue();
    }

    @Override
    public JsonWriteContext createChildArrayContext() {
      return new Counting(TYPE_ARRAY, this, null);
    }

    @Override
    public JsonWriteContext createChildArrayContext(Object value) {
      return new Counting(TYPE_ARRAY, this, value);
    }

    @Override
    public JsonWriteContext createChildObjectContext() {
      return new Counting(TYPE_OBJECT, this, null);
    }

    @Override
    public JsonWriteContext createChildObjectContext(Object value) {
      return new Counting(TYPE_OBJECT, this, value);
    }
  }
}
