package dev.chord.internal.binding;

import com.fasterxml.jackson.core.ObjectCodec;
import com.fasterxml.jackson.core.json.JsonWriteContext;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.chord.internal.value.Limits;
import org.jspecify.annotations.Nullable;

/** Stops a serializer once it has given more values than can fit the limit. */
final class BoundedTokens extends TokenBuffer {
  private final Limits limits;
  private long room;

  BoundedTokens(ObjectCodec codec, Limits limits) {
    super(codec, false);
    this.limits = limits;
    // With its comma or bracket, a value takes two bytes at least.
    room = limits.bytes() / 2 + 1;
    _writeContext = new Counting(JsonWriteContext.TYPE_ROOT, null, null);
  }

  boolean isFull() {
    return room < 0;
  }

  /** The one place that every kind of value passes through. */
  private final class Counting extends JsonWriteContext {
    Counting(int type, @Nullable JsonWriteContext parent, @Nullable Object value) {
      super(type, parent, null, value);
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
