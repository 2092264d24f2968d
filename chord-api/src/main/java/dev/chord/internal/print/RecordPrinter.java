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
import dev.chord.internal.binding.Jackson2;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;

/** Writes records and POJOs, by Jackson. It takes a while to load, and plain maps never need it. */
final class RecordPrinter {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();
  private static final ObjectWriter UNSORTED = create();
  private static final ObjectWriter SORTED = sorting(UNSORTED);

  private RecordPrinter() {}

  private static ObjectWriter create() {
    JsonSerializer<Change> changes =
        new JsonSerializer<>() {
          @Override
          public void serialize(Change change, JsonGenerator out, SerializerProvider provider)
              throws IOException {
            out.writeRawValue(Printer.print(change, false));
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

  static String print(Object value) {
    return print(value, true);
  }

  private static String print(Object value, boolean sorts) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      (sorts ? SORTED : UNSORTED).writeValue(new FiniteNumbers(out), value);
    } catch (IOException e) {
      if (sorts && e.getCause() instanceof ClassCastException) {
        return print(value, false); // Before 2.19, Jackson sorts even keys that it cannot compare.
      }
      throw new InvalidInputException("The value cannot be written as JSON: " + e.getMessage(), e);
    }
    return text.toString();
  }

  /** Jackson would write NaN and the infinities of records and arrays as text. */
  private static final class FiniteNumbers extends JsonGeneratorDelegate {
    FiniteNumbers(JsonGenerator out) {
      super(out, false);
    }

    @Override
    public void writeNumber(double number) throws IOException {
      super.writeNumber(Printer.finite(number));
    }

    @Override
    public void writeNumber(float number) throws IOException {
      super.writeNumber((float) Printer.finite(number));
    }

    @Override
    public void writeArray(double[] numbers, int offset, int length) throws IOException {
      Arrays.stream(numbers, offset, offset + length).forEach(Printer::finite);
      super.writeArray(numbers, offset, length);
    }
  }
}
