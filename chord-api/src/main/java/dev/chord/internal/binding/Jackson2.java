package dev.chord.internal.binding;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.ser.ContainerSerializer;
import com.fasterxml.jackson.databind.ser.std.StaticListSerializerBase;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A mapper of Jackson 2. Only what 2.17 has may be used here. */
public final class Jackson2 extends Mapper {
  private final ObjectMapper mapper;

  Jackson2(ObjectMapper mapper) {
    super(mapper);
    this.mapper = mapper;
  }

  /** Returns a mapper with the settings that hold unless the application gives its own. */
  public static ObjectMapper newStandard() {
    return JsonMapper.builder()
        .annotationIntrospector(new PatternsFirst())
        .addModules(new Jdk8Module(), new JavaTimeModule(), new Jackson2Module())
        .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
        .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
        .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
        .disable(DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
        .build();
  }

  /** Jackson ignores a pattern while it writes zone ids, but reads by the pattern all the same. */
  private static final class PatternsFirst extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1L;

    @Override
    public JsonFormat.@Nullable Value findFormat(Annotated member) {
      JsonFormat.Value format = super.findFormat(member);
      JsonFormat.Feature zoneId = JsonFormat.Feature.WRITE_DATES_WITH_ZONE_ID;
      return format != null && format.hasPattern() && format.getFeature(zoneId) == null
          ? format.withoutFeature(zoneId)
          : format;
    }
  }

  static Mapper copyOf(ObjectMapper original) {
    return new Jackson2(
        new Copy(original)
            .registerModule(new Jackson2Module())
            .disable(SerializationFeature.WRAP_ROOT_VALUE)
            .disable(DeserializationFeature.UNWRAP_ROOT_VALUE));
  }

  /** {@link ObjectMapper#copy} refuses the subclasses that applications make. */
  private static final class Copy extends ObjectMapper {
    private static final long serialVersionUID = 1L;

    Copy(ObjectMapper original) {
      super(original, new JsonFactory());
    }
  }

  @Override
  void write(Object source, @Nullable Type type, JsonGenerator out) throws IOException {
    if (type == null) {
      mapper.writeValue(out, source);
      return;
    }
    JavaType declared = mapper.constructType(type);
    if (!declared.isContainerType()) {
      declared = mapper.getTypeFactory().constructSpecializedType(declared, source.getClass());
    }
    mapper.writerFor(declared).writeValue(out, source);
  }

  @Override
  void writeKey(Object key, JsonGenerator out) throws IOException {
    SerializerProvider provider = mapper.getSerializerProviderInstance();
    provider.findKeySerializer(key.getClass(), null).serialize(key, out, provider);
  }

  @Override
  boolean isPlainContainer(Class<?> type) throws IOException {
    JsonSerializer<?> found = mapper.getSerializerProviderInstance().findValueSerializer(type);
    return found instanceof ContainerSerializer || found instanceof StaticListSerializerBase;
  }

  @Override
  @Nullable Object read(Object value, Type type, boolean skipUnknown) throws IOException {
    try (TokenBuffer tokens = new TokenBuffer(mapper, false)) {
      writeAsItIs(value, tokens);
      try (JsonParser in = tokens.asParser()) {
        JavaType wanted = mapper.constructType(type);
        return skipUnknown
            ? mapper
                .readerFor(wanted)
                .without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .readValue(in)
            : mapper.readValue(in, wanted);
      }
    }
  }

  /** Writes plain JSON past the mapper, whose settings might drop nulls or add type ids. */
  static void writeAsItIs(@Nullable Object value, JsonGenerator out) throws IOException {
    if (value == null) {
      out.writeNull();
    } else if (value instanceof String text) {
      out.writeString(text);
    } else if (value instanceof Boolean flag) {
      out.writeBoolean(flag);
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
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeFieldName((String) entry.getKey());
        writeAsItIs(entry.getValue(), out);
      }
      out.writeEndObject();
    } else {
      out.writeStartArray();
      for (Object item : (List<?>) value) {
        writeAsItIs(item, out);
      }
      out.writeEndArray();
    }
  }
}
