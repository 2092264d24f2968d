package dev.chord.internal.binding;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.KeyDeserializer;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.DeserializationProblemHandler;
import com.fasterxml.jackson.databind.deser.Deserializers;
import com.fasterxml.jackson.databind.deser.std.NumberDeserializers.BigDecimalDeserializer;
import com.fasterxml.jackson.databind.jsontype.TypeDeserializer;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.Serializers;
import com.fasterxml.jackson.databind.type.CollectionType;
import com.fasterxml.jackson.databind.type.MapType;
import dev.chord.internal.parse.Parser;
import dev.chord.internal.value.Limits;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Teaches a mapper of Jackson 2 the {@link ForeignTree}s and {@link StoredForms}. */
final class Jackson2Module extends SimpleModule {
  private static final long serialVersionUID = 1L;

  @Override
  public void setupModule(SetupContext context) {
    context.addSerializers(new TreeWriters());
    context.addDeserializers(new TreeReaders());
    context.addBeanDeserializerModifier(new Decimals());
    context.addDeserializationProblemHandler(new Times());
  }

  private static @Nullable ForeignTree treeOf(JavaType type) {
    ForeignTree tree = ForeignTree.of(type.getRawClass());
    return tree == ForeignTree.JACKSON_2 ? null : tree;
  }

  private static final class TreeWriters extends Serializers.Base {
    @Override
    public @Nullable JsonSerializer<?> findSerializer(
        SerializationConfig config, JavaType type, BeanDescription bean) {
      ForeignTree tree = treeOf(type);
      return tree == null
          ? null
          : new JsonSerializer<Object>() {
            @Override
            public void serialize(Object node, JsonGenerator out, SerializerProvider provider)
                throws IOException {
              tree.write(node, out);
            }

            @Override
            public void serializeWithType(
                Object node, JsonGenerator out, SerializerProvider provider, TypeSerializer ids)
                throws IOException {
              tree.write(node, out);
            }
          };
    }
  }

  private static final class TreeReaders extends Deserializers.Base {
    @Override
    public @Nullable JsonDeserializer<?> findBeanDeserializer(
        JavaType type, DeserializationConfig config, BeanDescription bean) {
      ForeignTree tree = treeOf(type);
      return tree == null
          ? null
          : new JsonDeserializer<Object>() {
            @Override
            public Object deserialize(JsonParser in, DeserializationContext context)
                throws IOException {
              Object value = Parser.readTokens(in, Limits.WIDEST, (items, number) -> {});
              return tree.read(Objects.requireNonNull(value), type.getRawClass());
            }

            @Override
            public Object deserializeWithType(
                JsonParser in, DeserializationContext context, TypeDeserializer ids)
                throws IOException {
              return deserialize(in, context);
            }
          };
    }

    @Override
    public @Nullable JsonDeserializer<?> findMapDeserializer(
        MapType type,
        DeserializationConfig config,
        BeanDescription bean,
        KeyDeserializer keys,
        TypeDeserializer ids,
        JsonDeserializer<?> values) {
      return findBeanDeserializer(type, config, bean);
    }

    @Override
    public @Nullable JsonDeserializer<?> findCollectionDeserializer(
        CollectionType type,
        DeserializationConfig config,
        BeanDescription bean,
        TypeDeserializer ids,
        JsonDeserializer<?> items) {
      return findBeanDeserializer(type, config, bean);
    }
  }

  private static final class Decimals extends BeanDeserializerModifier {
    private static final long serialVersionUID = 1L;

    @Override
    public JsonDeserializer<?> modifyDeserializer(
        DeserializationConfig config, BeanDescription bean, JsonDeserializer<?> found) {
      return found.getClass() == BigDecimalDeserializer.class ? new DecimalReader() : found;
    }
  }

  private static final class DecimalReader extends BigDecimalDeserializer {
    private static final long serialVersionUID = 1L;

    @Override
    public BigDecimal deserialize(JsonParser in, DeserializationContext context)
        throws IOException {
      return in.hasToken(JsonToken.VALUE_NUMBER_FLOAT)
          ? StoredForms.decimal(in.getNumberValue())
          : super.deserialize(in, context);
    }
  }

  private static final class Times extends DeserializationProblemHandler {
    @Override
    public Object handleWeirdStringValue(
        DeserializationContext context, Class<?> type, String text, String problem) {
      return StoredForms.time(type, text).orElse(NOT_HANDLED);
    }
  }
}
