package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** What Chord accepts comes back the same, to an instance that has only the store to go by. */
abstract class ValueTests extends ChordTopic {
  ValueTests(StoreContract contract) {
    super(contract);
  }

  /** Stores each value in a snapshot and in a delta. */
  private void assertComeBack(Map<String, @Nullable Object> values) {
    Chord reader = newcomer();
    chord().set("snapshot", values);
    chord().set("delta", Map.of("padding", "x".repeat(10 * Json.write(values).length())));
    chord().write("delta", Edit.put("/values", values));

    assertThat(context(reader, "snapshot").data()).isEqualTo(values);
    assertThat(context(reader, "delta").data().get("values")).isEqualTo(values);
  }

  @Test
  void numbersAreExactAndKeepTheirType() {
    List<Object> numbers =
        List.of(
            0,
            Integer.MIN_VALUE,
            Integer.MAX_VALUE + 1L,
            (1L << 53) + 1,
            Long.MIN_VALUE,
            Long.MAX_VALUE,
            BigInteger.TWO.pow(200).negate(),
            0.1,
            Double.MIN_VALUE,
            Double.MAX_VALUE,
            new BigDecimal("0.1000000000000000000000000001"));

    assertComeBack(Map.of("numbers", numbers));

    assertThat(context(newcomer(), "snapshot").data().get("numbers"))
        .asInstanceOf(LIST)
        .containsExactlyElementsOf(numbers);
  }

  @Test
  void emptyValuesAndOddKeysComeBack() {
    Map<String, @Nullable Object> values =
        new HashMap<>(json("{'':null,'0':[],'action':{},'a/b~c':[[],{},null,'',false]}"));
    OddIds.ALL.forEach(text -> values.put(text, text));

    assertComeBack(values);
  }

  @Test
  void contextsWithOddIdsAreApart() {
    Map<String, Context> written = new HashMap<>();
    OddIds.ALL.forEach(id -> written.put(id, chord().set(id, Map.of("id", id)).context()));

    assertThat(other().contexts().stream()).containsExactlyInAnyOrderElementsOf(written.values());
  }

  @Test
  void theDeepestContextComesBack() {
    Map<String, ?> data = Map.of();
    for (int levels = 1; levels < 128; levels++) {
      data = Map.of("a", data);
    }
    Map<String, ?> tooDeep = Map.of("a", data);

    Context stored = chord().set("a", data).context();
    assertThatThrownBy(() -> chord().set("a", tooDeep)).isInstanceOf(InvalidInputException.class);

    assertThat(other().get("a")).contains(stored);
  }

  @Test
  void aContextAtTheSizeLimitComesBackAndCannotGrow() {
    byte[] noise = new byte[12 << 20];
    ThreadLocalRandom.current().nextBytes(noise);
    int frame = Json.write(Map.of("n", 8, "text", "")).length();
    String text = Base64.getEncoder().encodeToString(noise).substring(frame);
    chord().set("a", Map.of("n", 8, "text", text));

    Context head = increment(chord(), "a");
    assertThatThrownBy(() -> increment(chord(), "a")).isInstanceOf(InvalidInputException.class);

    assertThat(other().get("a")).contains(head);
  }

  @Test
  void everyDocumentOfJsonTestSuiteComesBack() throws IOException {
    String corpus = System.getProperty("chord.corpus", "");
    assumeFalse(corpus.isBlank(), "The system property chord.corpus is not set");
    Map<String, Map<String, @Nullable Object>> documents = new TreeMap<>();
    try (Stream<Path> files = Files.list(Path.of(corpus, "json-test-suite"))) {
      for (Path file : files.toList()) {
        String name = String.valueOf(file.getFileName());
        if (name.startsWith("y_") && name.endsWith(".json")) {
          documents.put(name, Json.parseObject("{\"document\":" + Files.readString(file) + "}"));
        }
      }
    }
    assertThat(documents).as("the documents in %s", corpus).isNotEmpty();

    documents.forEach(chord()::set);

    documents.forEach((id, data) -> assertThat(context(other(), id).data()).as(id).isEqualTo(data));
    assertComeBack(new HashMap<>(documents));
  }
}
