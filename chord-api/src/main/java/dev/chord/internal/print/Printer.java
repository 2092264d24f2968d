package dev.chord.internal.print;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Refusal;
import dev.chord.internal.value.Values;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes compact JSON, the same for the same input. */
public final class Printer {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private Printer() {}

  /** Made on first use, as in {@link Binding}. */
  private static final class Mapper {
    static final ObjectMapper SHARED = create();

    private static ObjectMapper create() {
      JsonSerializer<Object> own =
          new JsonSerializer<>() {
            @Override
            public void serialize(Object value, JsonGenerator out, SerializerProvider provider)
                throws IOException {
              write(out, value);
            }
          };
      SimpleModule module = new SimpleModule();
      Wire.TYPES.forEach(type -> module.addSerializer(type, own));
      return Binding.newMapper().registerModule(module);
    }
  }

  /** Returns the JSON text; with {@code forHtml}, one that cannot end or confuse a script. */
  public static String print(@Nullable Object value, boolean forHtml) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      write(out, value);
    } catch (IOException e) {
      throw new InvalidInputException("The value cannot be written as JSON: " + e.getMessage(), e);
    }
    return escape(text.toString(), forHtml);
  }

  private static void write(JsonGenerator out, @Nullable Object value) throws IOException {
    if (value == null) {
      out.writeNull();
    } else if (value instanceof String text) {
      out.writeString(text);
    } else if (value instanceof Boolean flag) {
      out.writeBoolean(flag);
    } else if (value instanceof Integer || value instanceof Long) {
      out.writeNumber(((Number) value).longValue());
    } else if (value instanceof BigInteger || value instanceof BigDecimal) {
      out.writeNumber(value.toString());
    } else if (value instanceof Double number) {
      checkFinite(number);
      out.writeNumber(number);
    } else if (value instanceof Float number) {
      checkFinite(number);
      out.writeNumber(number);
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : inOrder(map).entrySet()) {
        out.writeFieldName(key(entry.getKey()));
        write(out, entry.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(out, item);
      }
      out.writeEndArray();
    } else {
      Object plain = Wire.plain(value);
      if (plain != null) {
        write(out, plain);
      } else {
        Mapper.SHARED.writeValue(new FiniteNumbers(out), value);
      }
    }
  }

  private static void checkFinite(double number) {
    if (!Double.isFinite(number)) {
      throw new InvalidInputException("JSON has no number " + number);
    }
  }

  /** Jackson would write NaN and the infinities of records and arrays as text. */
  private static final class FiniteNumbers extends JsonGeneratorDelegate {
    FiniteNumbers(JsonGenerator out) {
      super(out, false);
    }

    @Override
    public void writeNumber(double number) throws IOException {
      checkFinite(number);
      super.writeNumber(number);
    }

    @Override
    public void writeNumber(float number) throws IOException {
      checkFinite(number);
      super.writeNumber(number);
    }

    @Override
    public void writeArray(double[] numbers, int offset, int length) throws IOException {
      Arrays.stream(numbers, offset, offset + length).forEach(Printer::checkFinite);
      super.writeArray(numbers, offset, length);
    }
  }

  private static Map<?, ?> inOrder(Map<?, ?> map) {
    if (map instanceof ObjectValue || map instanceof Fields || map instanceof LinkedHashMap) {
      return map;
    }
    Map<String, @Nullable Object> sorted = new TreeMap<>();
    map.forEach((key, value) -> sorted.put(key(key), value));
    return sorted;
  }

  private static String key(@Nullable Object key) {
    if (key instanceof String text) {
      return text;
    }
    throw Refusal.ofKey(key).explained();
  }

  /** All these characters stand only inside strings. No encoding can carry a lone surrogate. */
  private static String escape(String json, boolean forHtml) {
    StringBuilder escaped = null;
    int copied = 0;
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if ((forHtml && (c == '<' || c == '>' || c == '&' || c == 0x2028 || c == 0x2029))
          || (Character.isSurrogate(c) && Values.isLoneSurrogate(json, i))) {
        escaped = escaped == null ? new StringBuilder(json.length() + 16) : escaped;
        escaped.append(json, copied, i).append("\\u");
        escaped.append(Integer.toHexString(0x10000 | c), 1, 5);
        copied = i + 1;
      }
    }
    return escaped == null ? json : escaped.append(json, copied, json.length()).toString();
  }
}
