package dev.chord.internal.parse;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.Base64Variants;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Members;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Refusal;
import dev.chord.internal.value.Values;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Reads JSON text straight into values, and stops as soon as it is past the limits. */
public final class Parser {
  private static final JsonFactory WIDEST = factory(Limits.WIDEST);

  /** Values can take 30 times the heap of their text; under this limit that does no harm. */
  private static final long SMALL = 1 << 20;

  private final JsonParser tokens;
  private final Limits limits;

  /** Null for text. For tokens, it may reorder each list, which it gets with its number. */
  private final @Nullable ObjIntConsumer<List<@Nullable Object>> arrange;

  private final Map<String, String> knownKeys = new HashMap<>();

  /** False in a pass that only measures, and drops each value as it comes. */
  private final boolean keeps;

  private long budget;
  private int lists;

  private Parser(
      JsonParser tokens,
      Limits limits,
      @Nullable ObjIntConsumer<List<@Nullable Object>> arrange,
      boolean keeps) {
    this.tokens = tokens;
    this.limits = limits;
    this.arrange = arrange;
    this.keeps = keeps;
    this.budget = limits.bytes();
  }

  private static JsonFactory factory(Limits limits) {
    int chars = (int) Math.min(limits.bytes(), Integer.MAX_VALUE);
    return JsonFactory.builder()
        // Jackson's shared table of names refuses, and is slowed by, keys whose hashes collide.
        .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
        .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
        .streamReadConstraints(
            StreamReadConstraints.builder()
                .maxStringLength(chars)
                .maxNameLength(chars)
                .maxNumberLength(Numbers.MAX_DIGITS + 20)
                .build())
        .build();
  }

  /** Reads one document, or throws {@link InvalidInputException} with line and column. */
  public static @Nullable Object parse(String text, Limits limits) {
    try {
      if (text.length() <= limits.bytes()) {
        return parse(WIDEST, readerOf(text), limits, true);
      }
      JsonFactory factory = factory(limits);
      parse(factory, readerOf(text), limits, false);
      return parse(factory, readerOf(text), limits, true);
    } catch (IOException e) {
      throw new AssertionError("A string cannot fail to be read", e);
    }
  }

  /** Reads one document to the end of a reader, which it leaves open. */
  public static @Nullable Object parse(Reader reader, Limits limits) throws IOException {
    JsonFactory factory = factory(limits);
    try {
      boolean measures = limits.bytes() >= SMALL && limits.bytes() < Limits.WIDEST.bytes();
      return parse(factory, measures ? measured(factory, reader, limits) : reader, limits, true);
    } catch (CharacterCodingException e) {
      throw new InvalidInputException("The text is neither UTF-8 nor UTF-16", e);
    }
  }

  /** Text that is past the limit must be refused before its values fill the heap. */
  private static Reader measured(JsonFactory factory, Reader reader, Limits limits)
      throws IOException {
    ReadAhead text = new ReadAhead(reader, 2 * limits.bytes());
    if (text.length() > limits.bytes()) {
      try {
        parse(factory, text.reader(false), limits, false);
      } catch (ReadAhead.MoreFollows mostlyWhitespace) {
        // The second pass goes on counting.
      }
    }
    return text.reader(true);
  }

  private static @Nullable Object parse(
      JsonFactory factory, Reader reader, Limits limits, boolean keeps) throws IOException {
    try (JsonParser tokens = factory.createParser(reader)) {
      try {
        if (tokens.nextToken() == null) {
          throw new Refusal("Bad JSON: there is no value");
        }
        Object value = new Parser(tokens, limits, null, keeps).read(limits.depth());
        if (tokens.nextToken() != null) {
          throw located("Bad JSON: more follows the value", tokens.currentTokenLocation());
        }
        return value;
      } catch (Refusal refusal) {
        throw located(refusal.explained().getMessage(), tokens.currentLocation());
      } catch (StreamConstraintsException e) {
        throw located("The JSON is past a limit: " + brief(e), tokens.currentLocation());
      } catch (JsonProcessingException e) {
        JsonLocation place = e.getLocation() == null ? tokens.currentLocation() : e.getLocation();
        throw located("Bad JSON: " + brief(e), place);
      }
    }
  }

  private static Reader readerOf(String text) throws IOException {
    StringReader reader = new StringReader(text);
    reader.skip(text.startsWith("\uFEFF") ? 1 : 0);
    return reader;
  }

  /** Drops what Jackson says about its own settings. */
  private static String brief(JsonProcessingException e) {
    return e.getOriginalMessage()
        .replaceAll(
            "(?s) \\((start marker|for \\w+ starting) at .*|, from `[^`]*`|: enable `.*", "")
        .replaceAll("\\p{Cntrl}", " ");
  }

  private static InvalidInputException located(@Nullable String problem, JsonLocation place) {
    return new InvalidInputException(
        problem + " (line " + place.getLineNr() + ", column " + place.getColumnNr() + ")");
  }

  /** Decodes UTF-8 or UTF-16, with or without a byte-order mark. */
  public static Reader decode(InputStream bytes, CodingErrorAction onDamage) throws IOException {
    PushbackInputStream in = new PushbackInputStream(bytes, 3);
    byte[] head = in.readNBytes(3);
    int two = head.length < 2 ? -1 : (head[0] & 0xff) << 8 | (head[1] & 0xff);
    int mark = two == 0xFEFF || two == 0xFFFE ? 2 : 0;
    Charset charset = UTF_8;
    if (two == 0xEFBB && head.length == 3 && head[2] == (byte) 0xBF) {
      mark = 3;
    } else if (two == 0xFEFF || (two > 0 && head[0] == 0)) {
      charset = UTF_16BE;
    } else if (two == 0xFFFE || (two > 0 && head[1] == 0)) {
      charset = UTF_16LE;
    }
    in.unread(head, mark, head.length - mark);
    return new InputStreamReader(in, charset.newDecoder().onMalformedInput(onDamage));
  }

  /** Reads the value that starts at the current token of what a serializer wrote. */
  public static @Nullable Object readTokens(
      JsonParser tokens, Limits limits, ObjIntConsumer<List<@Nullable Object>> arrange)
      throws IOException {
    return new Parser(tokens, limits, arrange, true).read(limits.depth());
  }

  private @Nullable Object read(int levels) throws IOException {
    JsonToken token = tokens.currentToken();
    if (token == JsonToken.START_OBJECT || token == JsonToken.START_ARRAY) {
      if (levels == 0) {
        throw limits.tooDeep();
      }
      spend(1);
      return token == JsonToken.START_OBJECT ? readObject(levels - 1) : readList(levels - 1);
    }
    Object scalar = readScalar(token);
    spend(scalar instanceof String text ? text.length() + 2L : Values.size(scalar));
    return scalar;
  }

  private @Nullable Object readScalar(@Nullable JsonToken token) throws IOException {
    if (token == JsonToken.VALUE_STRING) {
      return tokens.getText();
    } else if (token == JsonToken.VALUE_NUMBER_FLOAT && arrange == null) {
      return Numbers.parseFraction(tokens.getText());
    } else if (token == JsonToken.VALUE_NUMBER_FLOAT || token == JsonToken.VALUE_NUMBER_INT) {
      return Numbers.normal(tokens.getNumberValueExact());
    } else if (token == JsonToken.VALUE_TRUE || token == JsonToken.VALUE_FALSE) {
      return token == JsonToken.VALUE_TRUE;
    } else if (token == JsonToken.VALUE_NULL) {
      return null;
    } else if (tokens.getEmbeddedObject() instanceof byte[] bytes) {
      return Base64Variants.getDefaultVariant().encode(bytes);
    } else if (tokens.getEmbeddedObject() instanceof RawValue raw) {
      return parse(String.valueOf(raw.rawValue()), limits);
    }
    throw new Refusal("A serializer gave something that is not JSON");
  }

  private ObjectValue readObject(int levels) throws IOException {
    Members members = new Members(4);
    for (String key = tokens.nextFieldName(); key != null; key = tokens.nextFieldName()) {
      try {
        spend(key.length() + 4L);
        tokens.nextToken();
        Object value = read(levels);
        if (keeps) {
          members.add(shared(key), value);
        }
      } catch (Refusal refusal) {
        throw refusal.inside(members, key);
      }
    }
    return members.build();
  }

  /** Keeps one copy of the keys that a document repeats. */
  private String shared(String key) {
    String known = knownKeys.size() < 1024 ? knownKeys.putIfAbsent(key, key) : knownKeys.get(key);
    return known == null ? key : known;
  }

  private ListValue readList(int levels) throws IOException {
    List<@Nullable Object> items = new ArrayList<>();
    int number = lists++;
    for (int index = 0; tokens.nextToken() != JsonToken.END_ARRAY; index++) {
      try {
        spend(1);
        Object value = read(levels);
        if (keeps) {
          items.add(value);
        }
      } catch (Refusal refusal) {
        throw refusal.inside(items, index);
      }
    }
    if (arrange != null) {
      arrange.accept(items, number);
    }
    return ListValue.of(items.toArray());
  }

  private void spend(long bytes) {
    budget -= bytes;
    if (budget < 0) {
      throw limits.tooLarge();
    }
  }
}
