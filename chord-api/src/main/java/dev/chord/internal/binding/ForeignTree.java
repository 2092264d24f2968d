package dev.chord.internal.binding;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.internal.value.Values;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The JSON trees of libraries, whose getters a mapper of another library would take for their
 * content. They are known by name, so that Chord depends on none, and pass as JSON text.
 */
enum ForeignTree {
  JACKSON_2("com.fasterxml.jackson.databind.JsonNode"),
  JACKSON_3("tools.jackson.databind.JsonNode"),
  GSON("com.google.gson.JsonElement"),
  JSON_P("jakarta.json.JsonValue", "javax.json.JsonValue"),
  ORG_JSON("org.json.JSONObject", "org.json.JSONArray");

  @SuppressWarnings("ImmutableEnumChecker")
  private final List<String> roots;

  ForeignTree(String... roots) {
    this.roots = List.of(roots);
  }

  /** Returns the kind of tree that the class is a node of, if any. */
  static @Nullable ForeignTree of(Class<?> type) {
    for (ForeignTree tree : values()) {
      if (tree.rootOf(type) != null) {
        return tree;
      }
    }
    // The class of JSONObject.NULL is a nested one of no special type.
    return type.getName().matches("org\\.json\\.JSONObject\\$(Null|1)") ? ORG_JSON : null;
  }

  private @Nullable Class<?> rootOf(@Nullable Class<?> type) {
    if (type == null || roots.contains(type.getName())) {
      return type;
    }
    Class<?> root = rootOf(type.getSuperclass());
    for (Class<?> implemented : type.getInterfaces()) {
      root = root != null ? root : rootOf(implemented);
    }
    return root;
  }

  void write(Object node, JsonGenerator out) throws IOException {
    if (this == JACKSON_3 && Jacksons.HAS_3) {
      Jackson3.forTrees().write(node, null, out);
    } else {
      // JSONObject gives null for a tree that it cannot print.
      String text = node.toString();
      Jackson2.writeAsItIs(Json.parse(text == null ? "" : text), out);
    }
  }

  /** Returns the value as a node of a class of this kind. */
  Object read(Object value, Class<?> type) {
    if (this == JACKSON_3 && Jacksons.HAS_3) {
      return Jackson3.forTrees().fromValue(value, type, false);
    }
    try {
      Object node = parse(Json.write(value), type);
      if (!type.isInstance(node)) {
        throw new InvalidInputException(Values.kind(value) + " is no " + type.getName());
      }
      return node;
    } catch (ReflectiveOperationException e) {
      Throwable cause = e.getCause() != null ? e.getCause() : e;
      throw new InvalidInputException(
          "Its library cannot make a " + type.getName() + ": " + cause, e);
    }
  }

  private Object parse(String text, Class<?> type) throws ReflectiveOperationException {
    ClassLoader library = type.getClassLoader();
    return switch (this) {
      case GSON ->
          library
              .loadClass("com.google.gson.JsonParser")
              .getMethod("parseString", String.class)
              .invoke(null, text);
      case JSON_P -> {
        String api = type.getPackageName();
        Object reader =
            library
                .loadClass(api + ".Json")
                .getMethod("createReader", Reader.class)
                .invoke(null, new StringReader(text));
        yield library.loadClass(api + ".JsonReader").getMethod("readValue").invoke(reader);
      }
      case ORG_JSON -> type.getConstructor(String.class).newInstance(text);
      case JACKSON_2, JACKSON_3 ->
          throw new ClassNotFoundException("Chord cannot see that Jackson");
    };
  }
}
