package dev.chord.internal.binding;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import tools.jackson.databind.json.JsonMapper;

/** What the tests of conversions share. */
final class Bindings {
  /** The source of tests that hold with every mapper. */
  static final String ALL = "dev.chord.internal.binding.Bindings#all";

  private Bindings() {}

  static Stream<Named<Binding>> all() {
    return Stream.of(
        Named.of("Chord's own", Binding.STANDARD),
        Named.of("Jackson 2", with(new ObjectMapper().findAndRegisterModules())),
        Named.of("Jackson 3", with(new JsonMapper())));
  }

  static Binding with(Object mapper) {
    return new Binding(Limits.WIDEST, Mapper.of(mapper));
  }

  static Context stored(Binding binding, Object data) {
    return binding.tie(Context.of("c", 1, binding.object(data, ObjectValue.EMPTY)));
  }

  /** Reads JSON that has single quotes. */
  static Object json(String text) {
    return Json.parse(text.replace('\'', '"'));
  }
}
