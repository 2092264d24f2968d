package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The public suites, whose documents go under the key {@code doc}. */
@EnabledIfSystemProperty(named = "chord.corpus", matches = ".+")
class CorpusTest extends Fixture {
  private static final ObjectMapper JACKSON =
      new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
  private static final Comparator<JsonNode> BY_VALUE =
      (a, b) ->
          a.isNumber() && b.isNumber()
              ? a.decimalValue().compareTo(b.decimalValue())
              : a.equals(b) ? 0 : 1;

  private final Path corpus = Path.of(System.getProperty("chord.corpus"));

  @TestFactory
  List<DynamicTest> jsonPatchTests() throws IOException {
    Chord chord = open();
    List<DynamicTest> tests = new ArrayList<>();
    for (String file : List.of("tests.json", "spec_tests.json")) {
      for (JsonNode test : JACKSON.readTree(corpus.resolve("json-patch-tests/" + file).toFile())) {
        if (!test.path("disabled").asBoolean()) {
          String name = tests.size() + " " + test.path("comment").asText();
          tests.add(dynamicTest(name, () -> patches(chord, name, test)));
        }
      }
    }
    assertThat(tests).hasSize(108);
    return tests;
  }

  private static void patches(Chord chord, String id, JsonNode test) throws IOException {
    Context before = chord.set(id, Map.of("doc", test.get("doc"))).context();
    for (JsonNode operation : test.get("patch")) {
      for (String field : List.of("path", "from")) {
        String pointer = operation.path(field).textValue();
        if (pointer != null && (pointer.isEmpty() || pointer.startsWith("/"))) {
          ((ObjectNode) operation).put(field, "/doc" + pointer);
        }
      }
    }
    String patch = test.get("patch").toString();
    if (test.has("error")) {
      assertThatThrownBy(() -> chord.patch(id, patch)).isInstanceOf(ChordException.class);
      assertThat(chord.get(id)).contains(before);
    } else {
      assertSame(chord.patch(id, patch).context().data().get("doc"), test.get("expected"));
    }
  }

  @TestFactory
  Stream<DynamicTest> jsonTestSuite() throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.list(corpus.resolve("json-test-suite"))) {
      files = all.filter(file -> file.getFileName().toString().startsWith("y_")).sorted().toList();
    }
    assertThat(files).hasSize(95);
    ByteStore store = new ByteStore();
    Chord writer = open(store);
    Chord reader = open(store);
    Chord memory = open();
    return files.stream()
        .map(
            file ->
                dynamicTest(
                    file.getFileName().toString(),
                    () -> {
                      String text = Files.readString(file);
                      Map<String, Object> data = Json.parseObject("{\"doc\":" + text + "}");
                      writer.set("c", data);
                      memory.set("c", data);
                      assertThat(data(reader, "c")).isEqualTo(data).isEqualTo(data(memory, "c"));
                      assertSame(data(reader, "c").get("doc"), JACKSON.readTree(text));
                    }));
  }

  private static void assertSame(Object actual, JsonNode expected) throws IOException {
    String json = Json.write(actual);
    assertThat(JACKSON.readTree(json).equals(BY_VALUE, expected)).as(json).isTrue();
  }
}
