package dev.chord.internal.binding;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.ObjectCodec;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.Refusal;
import dev.chord.internal.value.Values;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A mapper of Jackson 2 or 3. Either writes to a generator of Jackson 2, which is always there. */
public abstract class Mapper {
  private final Map<Class<?>, Boolean> ownForms = new ConcurrentHashMap<>();

  /** For serializers that write objects through their generator; Jackson 3's have their own way. */
  private final @Nullable ObjectCodec codec;

  Mapper(@Nullable ObjectCodec codec) {
    this.codec = codec;
  }

  /** Made on first use: it takes a while, and plain maps never need it. */
  private static final class Standard {
    static final Mapper SHARED = new Jackson2(Jackson2.newStandard());
  }

  static Mapper standard() {
    Jacksons.checkVersion();
    return Standard.SHARED;
  }

  /** Returns a copy of the application's mapper, or throws {@link InvalidInputException}. */
  public static Mapper of(Object mapper) {
    Jacksons.checkVersion();
    if (mapper instanceof ObjectMapper second) {
      return Jackson2.copyOf(second);
    } else if (Jacksons.HAS_3 && Jackson3.isMapper(mapper)) {
      return Jackson3.copyOf(mapper);
    }
    throw new InvalidInputException(
        "A mapper must be an ObjectMapper of Jackson 2 or 3, not a " + mapper.getClass().getName());
  }

  /** Writes an object as its declared type, or without one as its class. */
  abstract void write(Object source, @Nullable Type type, JsonGenerator out) throws IOException;

  /** Writes the name that the object has as a key. */
  abstract void writeKey(Object key, JsonGenerator out) throws IOException;

  abstract @Nullable Object read(Object value, Type type, boolean skipUnknown) throws IOException;

  /** Returns whether a class of map or collection has one of Jackson's general serializers. */
  abstract boolean isPlainContainer(Class<?> type) throws IOException;

  final boolean hasOwnForm(Class<?> container) {
    return container.getClassLoader() != null
        && ownForms.computeIfAbsent(
            container,
            type -> {
              try {
                return !isPlainContainer(type);
              } catch (IOException | RuntimeException e) {
                throw unwritable(type, e);
              }
            });
  }

  final @Nullable Object toValue(Object source, @Nullable Type type, Limits limits) {
    return capture(source, limits, out -> write(source, type, out));
  }

  final String toKey(Object key) {
    Object holder =
        capture(
            key,
            Limits.WIDEST,
            out -> {
              out.writeStartObject();
              writeKey(key, out);
              out.writeNull();
              out.writeEndObject();
            });
    if (holder instanceof Map<?, ?> map && map.size() == 1) {
      return (String) map.keySet().iterator().next();
    }
    throw Refusal.ofKey(key);
  }

  interface Writing {
    void to(JsonGenerator out) throws IOException;
  }

  private @Nullable Object capture(Object source, Limits limits, Writing writing) {
    BoundedTokens tokens = new BoundedTokens(codec, limits);
    try (tokens) {
      writing.to(tokens);
      return tokens.value();
    } catch (StackOverflowError cycle) {
      throw endless(source);
    } catch (Refusal refusal) {
      throw refusal;
    } catch (IOException | RuntimeException e) {
      if (tokens.isFull()) {
        throw limits.tooLarge();
      }
      throw e.getCause() instanceof StackOverflowError
          ? endless(source)
          : unwritable(source.getClass(), e);
    }
  }

  static Refusal endless(Object source) {
    return new Refusal(
        "A " + source.getClass().getName() + " contains itself, or nests deeper than the limit");
  }

  private static Refusal unwritable(Class<?> type, Exception e) {
    String why =
        e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.getMessage();
    return new Refusal("A " + type.getName() + " cannot be written as JSON: " + why, e);
  }

  final Object fromValue(Object value, Type type, boolean skipUnknown) {
    Object converted;
    try {
      converted = read(value, type, skipUnknown);
    } catch (IOException | RuntimeException e) {
      throw new InvalidInputException(unreadable(value, type) + ": " + e.getMessage(), e);
    }
    if (converted == null) {
      throw new InvalidInputException(unreadable(value, type));
    }
    return converted;
  }

  private static String unreadable(Object value, Type type) {
    return "Cannot read " + Values.kind(value) + " as " + type.getTypeName();
  }
}
