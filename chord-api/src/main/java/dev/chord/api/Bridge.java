package dev.chord.api;

import dev.chord.internal.binding.Binding;
import dev.chord.internal.binding.Importer;
import dev.chord.internal.binding.Jacksons;
import dev.chord.internal.binding.TiedData;
import dev.chord.internal.binding.Verbatim;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.parse.Parser;
import dev.chord.internal.patch.JsonPatch;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.print.DeltaFormats;
import dev.chord.internal.print.Fields;
import dev.chord.internal.print.Printer;
import dev.chord.internal.print.Wire;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Type;
import java.nio.charset.CodingErrorAction;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The one way from this package to the internal ones. They are built on its pointers, changes and
 * exceptions; the released methods of {@link Context}, {@link Delta} and {@link Json} force this
 * link back.
 */
final class Bridge {
  /** The most that a context can be allowed to be, which stops a patch that keeps doubling it. */
  private static final Limits LARGEST = new Limits(1L << 28, Limits.MAX_DEPTH);

  private Bridge() {}

  static String quote(Object text) {
    return Values.quote(text);
  }

  static Map<String, @Nullable Object> copy(Map<String, ?> data) {
    return data instanceof TiedData tied ? tied.data : Importer.object(data);
  }

  /** Returns how to read data that an instance has tied to its mapper; null for other data. */
  static @Nullable BiFunction<Object, Type, Object> readerOf(Map<String, ?> data) {
    return data instanceof TiedData tied ? tied.binding::read : null;
  }

  static Object read(Object value, Type type) {
    return Binding.STANDARD.read(value, type);
  }

  /** Returns what a mapper is to write for one of Chord's types. */
  static Object wireForm(Object value) {
    return Verbatim.of(Wire.plain(value));
  }

  static @Nullable Object find(Object data, Pointer pointer) {
    Object value = Paths.find(data, pointer);
    return value == Values.ABSENT ? null : value;
  }

  static @Nullable Object parse(String text) {
    Jacksons.checkVersion();
    return Parser.parse(text, Limits.WIDEST);
  }

  static Map<String, @Nullable Object> parseObject(InputStream in, long maxBytes) {
    Jacksons.checkVersion();
    Limits limits = new Limits(Math.max(maxBytes, 0), Limits.WIDEST.depth());
    try {
      ObjectValue object =
          object(Parser.parse(Parser.decode(in, CodingErrorAction.REPORT), limits));
      limits.check(object);
      return object;
    } catch (IOException e) {
      throw new ChordException("The JSON cannot be read: " + e.getMessage(), e);
    }
  }

  static ObjectValue object(@Nullable Object value) {
    if (value instanceof ObjectValue object) {
      return object;
    }
    throw new InvalidInputException("The JSON must be an object, not " + Values.kind(value));
  }

  static String print(@Nullable Object value, boolean forHtml) {
    Jacksons.checkVersion();
    return Printer.print(value, forHtml);
  }

  static UnaryOperator<Map<String, @Nullable Object>> patch(@Nullable Object document) {
    JsonPatch patch = new JsonPatch(document);
    return data -> patch.applyTo((ObjectValue) data, LARGEST);
  }

  static List<Change> diff(Delta delta) {
    return Diff.of(ObjectValue.of(delta.from()), ObjectValue.of(delta.to()));
  }

  @SuppressWarnings("ReferenceEquality")
  static Map<String, @Nullable Object> apply(Delta delta, Map<String, ?> data) {
    ObjectValue before = ObjectValue.of(delta.from());
    ObjectValue copy = Binding.STANDARD.object(data, before);
    return copy == before ? delta.to().data() : Paths.applyChecked(copy, delta.changes());
  }

  static Map<String, @Nullable Object> nested(Delta delta) {
    return DeltaFormats.nested(ObjectValue.of(delta.from()), ObjectValue.of(delta.to()));
  }

  static Map<String, @Nullable Object> mergePatch(Delta delta) {
    return DeltaFormats.mergePatch(
        Pointer.ROOT, ObjectValue.of(delta.from()), ObjectValue.of(delta.to()));
  }

  static Map<String, @Nullable Object> flat(Delta delta) {
    return DeltaFormats.flat(delta);
  }

  static List<Map<String, @Nullable Object>> jsonPatch(Delta delta) {
    return DeltaFormats.jsonPatch(delta);
  }

  static Map<String, @Nullable Object> envelope(
      String id, Revision revision, long time, String name, Object body) {
    return Wire.revision(new Fields().and("context_id", id), revision)
        .and("inserted_at", time)
        .and(name, body);
  }
}
