package dev.chord.internal.binding;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.parse.Parser;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.Refusal;
import dev.chord.internal.value.Values;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Maps records, POJOs and the like to values and back, through Jackson. */
public final class Binding {
  private Binding() {}

  /** Made on first use: it takes a while, and plain maps never need it. */
  private static final class Mapper {
    static final ObjectMapper SHARED = newMapper();
  }

  public static ObjectMapper newMapper() {
    StreamWriteConstraints nesting =
        StreamWriteConstraints.builder().maxNestingDepth(Limits.WIDEST.depth()).build();
    return JsonMapper.builder(JsonFactory.builder().streamWriteConstraints(nesting).build())
        .addModule(new Jdk8Module())
        .addModule(new JavaTimeModule())
        .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
        .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
        .disable(SerializationFeature.FAIL_ON_ORDER_MAP_BY_INCOMPARABLE_KEY)
        .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
        .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
        .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
        .disable(DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
        .build();
  }

  static @Nullable Object toValue(Object source, Limits limits) {
    String type = source.getClass().getName();
    BoundedTokens tokens = new BoundedTokens(Mapper.SHARED, limits);
    try (tokens) {
      Mapper.SHARED.writeValue(tokens, source);
      try (JsonParser parser = tokens.asParser()) {
        return Parser.readTokens(parser, limits);
      }
    } catch (StackOverflowError cycle) {
      throw endless(type);
    } catch (IOException e) {
      if (tokens.isFull()) {
        throw limits.tooLarge();
      } else if (e.getCause() instanceof StackOverflowError) {
        throw endless(type);
      }
      String why = e instanceof JsonProcessingException json ? json.getOriginalMessage() : "" + e;
      throw new Refusal("A " + type + " cannot be written as JSON: " + why, e);
    }
  }

  private static Refusal endless(String type) {
    return new Refusal("A " + type + " contains itself, or nests deeper than the limit");
  }

  /** Returns the value as a {@code type}, or throws {@link InvalidInputException}. */
  public static <T> T as(Object value, Class<T> type) {
    if (type.isInstance(value)) {
      return type.cast(value);
    }
    String problem = "Cannot read " + Values.kind(value) + " as " + type.getName();
    try {
      T converted = Mapper.SHARED.convertValue(value, type);
      if (converted == null) {
        throw new InvalidInputException(problem);
      }
      return converted;
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(problem + ": " + e.getMessage(), e);
    }
  }
}
