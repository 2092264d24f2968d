package dev.chord.internal.print;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.chord.api.Change;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.binding.Holders;
import dev.chord.internal.binding.Jackson2;
import dev.chord.internal.binding.Keys;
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

  /** Made on first use: it takes a while, and plain maps never need it. */
  private static final class Records {
    static final ObjectWriter UNSORTED = create();
    static final ObjectWriter SORTED = sorting(UNSORTED);

    private static ObjectWriter create() {
      JsonSerializer<Change> changes =
          new JsonSerializer<>() {
            @Override
            public void serialize(Change change, JsonGenerator out, SerializerProvider provider)
                throws IOException {
              write(out, change, true);
            }
          };
      return Jackson2.newStandard()
          .registerModule(new SimpleModule().addSerializer(Change.class, changes))
          .writer();
    }

    private static ObjectWriter sorting(ObjectWriter writer) {
      for (SerializationFeature feature : SerializationFeature.values()) {
        // By name, since it came with Jackson 2.19.
        if (feature.name().equals("FAIL_ON_ORDER_MAP_BY_INCOMPARABLE_KEY")) {
          writer = writer.without(feature);
        }
      }
      return writer.with(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);
    }
  }

  /** Returns the JSON text; with {@code forHtml}, one that cannot end or confuse a script. */
  public static String print(@Nullable Object value, boolean forHtml) {
    return escape(text(value, true), forHtml);
  }

  private static String text(@Nullable Object value, boolean sorts) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      write(out, value, sorts);
    } catch (Refusal refusal) {
      throw refusal.explained();
    } catch (IOException e) {
      if (sorts && e.getCause() instanceof ClassCastException) {
        return text(value, false); // Before 2.19, Jackson sorts even keys that it cannot compare.
      }
      throw new InvalidInputException("The value cannot be written as JSON: " + e.getMessage(), e);
    }
    return text.toString();
  }

  private static void write(JsonGenerator out, @Nullable Object value, boolean sorts)
      throws IOException {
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
        out.writeFieldName((String) entry.getKey());
        write(out, entry.getValue(), sorts);
      }
      out.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(out, item, sorts);
      }
      out.writeEndArray();
    } else {
      Object plain = Wire.plain(value);
      plain = plain != value ? plain : Holders.open(value);
      if (plain != value) {
        write(out, plain, sorts);
      } else {
        (sorts ? Records.SORTED : Records.UNSORTED).writeValue(new FiniteNumbers(out), value);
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

  /** Returns the members by name, in the order in which they are written. */
  private static Map<?, ?> inOrder(Map<?, ?> map) {
    if (map instanceof ObjectValue || map instanceof Fields) {
      return map;
    }
    Map<String, @Nullable Object> named =
        map instanceof LinkedHashMap ? new LinkedHashMap<>() : new TreeMap<>();
    Keys keys = null;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (entry.getKey() instanceof String name) {
        named.put(name, entry.getValue());
      } else {
        keys = keys != null ? keys : new Keys(map, Binding.STANDARD);
        named.put(keys.name(entry.getKey()), entry.getValue());
      }
    }
    return named;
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
