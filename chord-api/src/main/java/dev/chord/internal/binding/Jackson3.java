package dev.chord.internal.binding;

import dev.chord.api.InvalidInputException;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JacksonSerializable;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ObjectMapper;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.ser.jdk.StaticListSerializerBase;
import tools.jackson.databind.ser.std.StdContainerSerializer;
import tools.jackson.databind.util.TokenBuffer;

/** A mapper of Jackson 3, which is optional: see {@link Jacksons#HAS_3}. */
final class Jackson3 extends Mapper {
  private final ObjectMapper mapper;

  private Jackson3(ObjectMapper mapper) {
    super(null);
    this.mapper = mapper;
  }

  private static final class ForTrees {
    static final Mapper SHARED = copyOf(new JsonMapper());
  }

  /** Returns the mapper that converts Jackson 3's nodes for a mapper of Jackson 2. */
  static Mapper forTrees() {
    return ForTrees.SHARED;
  }

  static boolean isMapper(Object mapper) {
    return mapper instanceof ObjectMapper;
  }

  static Mapper copyOf(Object original) {
    try {
      return new Jackson3(
          ((ObjectMapper) original)
              .rebuild()
              .addModule(new Jackson3Module())
              .disable(SerializationFeature.WRAP_ROOT_VALUE)
              .disable(DeserializationFeature.UNWRAP_ROOT_VALUE)
              .build());
    } catch (IllegalStateException | UnsupportedOperationException e) {
      throw new InvalidInputException("The mapper cannot be copied: " + e.getMessage(), e);
    }
  }

  @Override
  void write(Object source, @Nullable Type type, com.fasterxml.jackson.core.JsonGenerator out) {
    JsonGenerator adapter = new Jackson3Generator(mapper, out);
    if (type == null) {
      mapper.writeValue(adapter, source);
      return;
    }
    JavaType declared = mapper.constructType(type);
    if (!declared.isContainerType()) {
      declared = mapper.getTypeFactory().constructSpecializedType(declared, source.getClass());
    }
    mapper.writerFor(declared).writeValue(adapter, source);
  }

  @Override
  void writeKey(Object key, com.fasterxml.jackson.core.JsonGenerator out) {
    JsonGenerator adapter = new Jackson3Generator(mapper, out);
    withContext(
        context ->
            context.findKeySerializer(key.getClass(), null).serialize(key, adapter, context));
  }

  @Override
  boolean isPlainContainer(Class<?> type) {
    ValueSerializer<?>[] found = new ValueSerializer<?>[1];
    withContext(context -> found[0] = context.findValueSerializer(type));
    return found[0] instanceof StdContainerSerializer
        || found[0] instanceof StaticListSerializerBase;
  }

  /** Jackson 3 hands out its serializers only while it writes something. */
  private void withContext(Consumer<SerializationContext> action) {
    mapper.writeValue(
        TokenBuffer.forGeneration(),
        new SelfWriting() {
          @Override
          public void serialize(JsonGenerator out, SerializationContext context) {
            action.accept(context);
          }
        });
  }

  /** Writes itself, and never with a type id. */
  private interface SelfWriting extends JacksonSerializable {
    @Override
    default void serializeWithType(
        JsonGenerator out, SerializationContext context, TypeSerializer ids) {
      serialize(out, context);
    }
  }

  /** Returns a {@link Verbatim} that Jackson 3 understands too. */
  static Verbatim verbatim(Object json) {
    final class ForBoth extends Verbatim implements SelfWriting {
      ForBoth() {
        super(json);
      }

      @Override
      public void serialize(JsonGenerator out, SerializationContext context) {
        writeAsItIs(json, out);
      }
    }
    return new ForBoth();
  }

  @Override
  @Nullable Object read(Object value, Type type, boolean skipUnknown) {
    TokenBuffer tokens = TokenBuffer.forGeneration();
    writeAsItIs(value, tokens);
    ObjectReader reader = mapper.readerFor(mapper.constructType(type));
    if (skipUnknown) {
      reader = reader.without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    }
    return reader.readValue(tokens);
  }

  /** The twin of {@link Jackson2#writeAsItIs}. */
  static void writeAsItIs(@Nullable Object value, JsonGenerator out) {
    if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        writeAsItIs(entry.getValue(), out.writeName((String) entry.getKey()));
      }
      out.writeEndObject();
    } else if (value instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        writeAsItIs(item, out);
      }
      out.writeEndArray();
    } else if (value instanceof String text) {
      out.writeString(text);
    } else if (value instanceof Integer number) {
      out.writeNumber(number);
    } else if (value instanceof Long number) {
      out.writeNumber(number);
    } else if (value instanceof Double number) {
      out.writeNumber(number);
    } else if (value instanceof BigInteger number) {
      out.writeNumber(number);
    } else if (value instanceof BigDecimal number) {
      out.writeNumber(number);
    } else if (value == null) {
      out.writeNull();
    } else {
      out.writeBoolean((Boolean) value);
    }
  }
}
