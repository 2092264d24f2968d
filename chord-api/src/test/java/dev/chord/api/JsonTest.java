package dev.chord.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsWhatEditorsSave(String charset) {
    for (String mark : List.of("", "\uFEFF")) {
      byte[] bytes = (mark + "{\r\n \"é\": \"😀\"\r\n}\r\n").getBytes(Charset.forName(charset));
      assertThat(Json.parseObject(bytes)).isEqualTo(Map.of("é", "😀"));
    }
    assertThat(Json.parseObject("\uFEFF{}")).isEmpty();
  }

  @Test
  void refusesTextInAnotherEncoding() {
    byte[] latin = "{\"a\":\"é\"}".getBytes(Charset.forName("windows-1252"));
    assertThatThrownBy(() -> Json.parseObject(latin)).hasMessageContaining("UTF-8");
  }

  @Test
  void theLastOfDuplicateKeysWinsInNarrowAndWideObjects() {
    assertThat(Json.parseObject("{\"a\":1,\"b\":2,\"a\":3}")).isEqualTo(Map.of("a", 3, "b", 2));
    String wide =
        IntStream.range(0, 200)
            .mapToObj(i -> "\"k" + i % 100 + "\":" + i)
            .collect(Collectors.joining(",", "{", "}"));
    assertThat(Json.parseObject(wide)).hasSize(100).containsEntry("k7", 107);
  }

  @Test
  void badSyntaxAndTrailingTextGetLineAndColumn() {
    assertThatThrownBy(() -> Json.parseObject("{\n  \"a\": ?\n}"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("line 2, column 8");
    assertThatThrownBy(() -> Json.parseObject("{}\n {}")).hasMessageContaining("line 2, column 2");
    assertThatThrownBy(() -> Json.parseObject("{\"a\":[1")).hasMessageNotContaining("Source");
    assertThatThrownBy(() -> Json.parseObject(" ")).hasMessageContaining("no value");
    assertThatThrownBy(() -> Json.parseObject("[]")).hasMessageContaining("not a list");
  }

  @Test
  void numbersTakeTheSmallestTypeThatLosesNothing() {
    String json =
        "[5,5000000000,50000000000000000000,0.1,1e3,-0.0,2e23,0.12345678901234567890,1e400,"
            + "12345678901234567890123.0]";
    List<Object> expected =
        List.of(
            5,
            5_000_000_000L,
            new BigInteger("50000000000000000000"),
            0.1,
            1000.0,
            -0.0,
            Double.parseDouble("2e23"),
            new BigDecimal("0.1234567890123456789"),
            new BigDecimal("1e400"),
            new BigDecimal("12345678901234567890123.0"));
    assertThat(Json.parse(json)).isEqualTo(expected);
    assertThat(Json.parse(Json.write(expected))).isEqualTo(expected);
  }

  @Test
  void refusesInputPastALimit() {
    assertThatThrownBy(() -> Json.parse("[1e999999999]")).hasMessageContaining("exponent");
    assertThatThrownBy(() -> Json.parse("9".repeat(5000))).hasMessageContaining("limit");
    assertThatThrownBy(() -> Json.parse("[".repeat(100_000))).hasMessageContaining("deeper");
    byte[] large = ("{\"a\":\"" + "x".repeat(100) + "\"}").getBytes(UTF_8);
    assertThat(Json.parseObject(new ByteArrayInputStream(large), 108)).hasSize(1);
    assertThatThrownBy(() -> Json.parseObject(new ByteArrayInputStream(large), 107))
        .hasMessageContaining("107 bytes");
  }

  @Test
  void textForAScriptCannotEndIt() {
    Map<String, String> data = Map.of("</script>", "<!-- & \u2028");
    String json = Json.writeForScript(data);
    assertThat(json).doesNotContain("<", ">", "&", "\u2028");
    assertThat(Json.parseObject(json)).isEqualTo(data);
  }

  @Test
  void aLoneSurrogateSurvivesEncoding() {
    Map<String, String> data = Map.of("cut", "😀".substring(0, 1));
    assertThat(Json.parseObject(Json.write(data).getBytes(UTF_8))).isEqualTo(data);
  }

  record Reply(Instant at, Sync answer, Revision revision) {}

  @Test
  void writesRecordsAndSortsMapsThatHaveNoOrder() {
    assertThat(Json.write(Map.of("c", 1, "a", 2, "b", 3))).isEqualTo("{\"a\":2,\"b\":3,\"c\":1}");
    assertThat(Json.write(new Reply(Instant.EPOCH, new Sync.Missing(), new Revision(2, 36))))
        .isEqualTo(
            "{\"at\":\"1970-01-01T00:00:00Z\",\"answer\":{\"type\":\"missing\"},\"revision\":\"2-10\"}");
  }

  record Reading(double value) {}

  @Test
  void refusesToWriteNaNWhereverItStands() {
    for (Object holder :
        List.of(
            List.of(Double.NaN),
            new Reading(Double.NaN),
            new double[] {1, Double.NaN},
            new float[] {Float.NaN})) {
      assertThatThrownBy(() -> Json.write(holder))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("no number NaN");
    }
    assertThat(Json.write(List.of(new Reading(0.1), new double[] {2.5}, new float[] {0.1f})))
        .isEqualTo("[{\"value\":0.1},[2.5],[0.1]]");
  }
}
