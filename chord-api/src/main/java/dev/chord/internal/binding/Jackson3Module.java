package dev.chord.internal.binding;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.chord.internal.value.Limits;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.KeyDeserializer;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.deser.DeserializationProblemHandler;
import tools.jackson.databind.deser.Deserializers;
import tools.jackson.databind.deser.ValueDeserializerModifier;
import tools.jackson.databind.deser.jdk.NumberDeserializers.BigDecimalDeserializer;
import tools.jackson.databind.jsontype.TypeDeserializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.Serializers;
import tools.jackson.databind.type.CollectionType;
import tools.jackson.databind.type.MapType;

/** The twin of {@link Jackson2Module}: the two Jacksons share no type but annotations. */
final class Jackson3Module extends SimpleModule {
  private static final long serialVersionUID = 1L;

  @Override
  public void setupModule(SetupContext context) {
    context
        .addSerializers(new TreeWriters())
        .addDeserializers(new TreeReaders())
        .addDeserializerModifier(new Decimals())
        .addHandler(new Times());
  }

  private static boolean isForeign(Class<?> type) {
    ForeignTree tree = ForeignTree.of(type);
    return tree != null && tree != ForeignTree.JACKSON_3;
  }

  private static final class TreeWriters extends Serializers.Base {
    @Override
    public @Nullable ValueSerializer<?> findSerializer(
        SerializationConfig config,
        JavaType type,
        BeanDescription.Supplier bean,
        JsonFormat.Value format) {
      return isForeign(type.getRawClass()) ? new TreeWriter() : null;
    }
  }

  private static final class TreeWriter extends ValueSerializer<Object> {
    @Override
    public void serialize(Object node, JsonGenerator out, SerializationContext context) {
      Jackson3.writeAsItIs(Binding.STANDARD.value(node), out);
    }

    @Override
    public void serializeWithType(
        Object node, JsonGenerator out, SerializationContext context, TypeSerializer ids) {
      serialize(node, out, context);
    }
  }

  private static final class TreeReaders implements Deserializers {
    @Override
    public boolean hasDeserializerFor(DeserializationConfig config, Class<?> type) {
      return isForeign(type);
    }

    @Override
    public @Nullable ValueDeserializer<?> findBeanDeserializer(
        JavaType type, DeserializationConfig config, BeanDescription.Supplier bean) {
      return isForeign(type.getRawClass()) ? new TreeReader(type.getRawClass()) : null;
    }

    @Override
    public @Nullable ValueDeserializer<?> findMapDeserializer(
        MapType type,
        DeserializationConfig config,
        BeanDescription.Supplier bean,
        KeyDeserializer keys,
        TypeDeserializer ids,
        ValueDeserializer<?> values) {
      return findBeanDeserializer(type, config, bean);
    }

    @Override
    public @Nullable ValueDeserializer<?> findCollectionDeserializer(
        CollectionType type,
        DeserializationConfig config,
        BeanDescription.Supplier bean,
        TypeDeserializer ids,
        ValueDeserializer<?> items) {
      return findBeanDeserializer(type, config, bean);
    }
  }

  private static final class TreeReader extends ValueDeserializer<Object> {
    private final Class<?> type;

    TreeReader(Class<?> type) {
      this.type = type;
    }

    @Override
    public Object deserialize(JsonParser in, DeserializationContext context) {
      Object value = Jackson3.forTrees().toValue(context.readTree(in), null, Limits.WIDEST);
      return Mapper.standard().fromValue(Objects.requireNonNull(value), type, false);
    }

    @Override
    public Object deserializeWithType(
        JsonParser in, DeserializationContext context, TypeDeserializer ids) {
      return deserialize(in, context);
    }
  }

  private static final class Decimals extends ValueDeserializerModifier {
    private static final long serialVersionUID = 1L;

    @Override
    public ValueDeserializer<?> modifyDeserializer(
        DeserializationConfig config, BeanDescription.Supplier bean, ValueDeserializer<?> found) {
      return found.getClass() == BigDecimalDeserializer.class ? new DecimalReader() : found;
    }
  }

  private static final class DecimalReader extends BigDecimalDeserializer {
    @Override
    public BigDecimal deserialize(JsonParser in, DeserializationContext context) {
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
