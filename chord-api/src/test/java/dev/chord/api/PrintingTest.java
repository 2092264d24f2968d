package dev.chord.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What Chord prints by itself is what Jackson and the JDK would print. */
class PrintingTest {
  private static final ObjectMapper JACKSON =
      JsonMapper.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();
  private static final List<String> PIECES =
      List.of(
          "a",
          "~",
          "/",
          "\"",
          "\\",
          "\n",
          "\0",
          "\037",
          "\177",
          "é",
          "😀",
          ",",
          "{",
          "[",
          "\b\t\f\r",
          "<",
          "&>",
          "\u2028",
          "\u2029",
          "漢");

  private final Random random = new Random(18);

  @Test
  void valuesAndAnswersAreJacksonsText() throws Exception {
    for (int i = 0; i < 2000; i++) {
      Map<String, Object> data = object(3);
      assertThat(Json.write(data)).isEqualTo(JACKSON.writeValueAsString(data));

      Context from = Context.of(text(), 1, Map.of("in", object(2)));
      Sync answer = new Sync.Changed(Delta.between(from, Context.of("a", 2, Map.of("in", data))));
      assertThat(Json.write(answer)).isEqualTo(JACKSON.writeValueAsString(answer));
    }
  }

  @Test
  void textForHtmlHoldsNoMarkupAndMeansTheSame() throws Exception {
    record Note(Object held) {}
    for (int i = 0; i < 500; i++) {
      Map<String, Object> data = object(3);
      Delta delta = Delta.between(null, Context.of(text(), 1, data));
      for (Object value : List.of(data, new Note(data), delta)) {
        String html = Json.writeForScript(value);
        assertThat(html).doesNotContain("<", ">", "&", "\u2028", "\u2029");
        assertThat(JACKSON.readTree(html)).isEqualTo(JACKSON.readTree(Json.write(value)));
      }
    }
  }

  @Test
  void aLoneSurrogateIsEscapedWhereverItStands() {
    record Note(String text) {}
    Delta delta = Delta.between(null, Context.of("a", 1, Map.of("\ud800", 1)));
    for (Object value : List.of("\ud800", Map.of("\ud800", 1), new Note("\ud800"), delta)) {
      assertThat(Json.write(value)).contains("\\ud800").doesNotContain("\ud800");
    }
  }

  @Test
  void aCycleIsRefused() {
    List<Object> cycle = new ArrayList<>();
    cycle.add(Map.of("again", cycle));
    assertThatThrownBy(() -> Json.write(cycle))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("nesting depth");
  }

  @Test
  void aStampIsUnsignedInBase36() {
    LongStream edges = LongStream.of(0, 1, 35, 36, -1, -36, Long.MIN_VALUE, Long.MAX_VALUE);
    for (long stamp : LongStream.concat(edges, random.longs(10_000)).toArray()) {
      assertThat(new Revision(7, stamp)).hasToString("7-" + Long.toUnsignedString(stamp, 36));
    }
  }

  private String text() {
    StringBuilder text = new StringBuilder(PIECES.get(random.nextInt(PIECES.size())));
    return random.nextInt(3) == 0 ? text.append(text()).toString() : text.toString();
  }

  private Map<String, Object> object(int depth) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = random.nextInt(5); i > 0; i--) {
      object.put(text(), value(depth - 1));
    }
    return object;
  }

  private Object value(int depth) {
    return switch (random.nextInt(depth > 0 ? 12 : 8)) {
      case 0 -> null;
      case 1 -> random.nextBoolean();
      case 2 -> random.nextLong() >> random.nextInt(64);
      case 3 -> Math.scalb(random.nextGaussian(), random.nextInt(-80, 80));
      case 4 -> random.nextFloat();
      case 5 -> new BigDecimal(new BigInteger(90, random), random.nextInt(-3, 40));
      case 6, 7 -> text();
      case 8, 9 -> object(depth);
      default -> Stream.generate(() -> value(depth - 1)).limit(random.nextInt(4)).toList();
    };
  }
}
