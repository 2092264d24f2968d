package dev.chord.system.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Json;
import java.util.List;
import java.util.Map;

class JsonFuzzer extends Target {
  /** Every kind of value. */
  static final String DATA =
      """
      {"a":[1,-0.0,2.5e-7,1e400,12345678901234567890123,0.12345678901234567890,4294967296],\
      "b":{"a":null,"b":true,"c":false,"":{}},"t":"é\\ud83d\\ude00\\ud800</script>\\n"}""";

  @Override
  List<byte[]> seeds() {
    return List.of(
        DATA.getBytes(UTF_8),
        DATA.getBytes(UTF_16),
        "\uFEFF{\"a\":1,\r\n\"a\":[]}".getBytes(UTF_8));
  }

  @Override
  void parse(byte[] input) {
    Map<String, Object> data = Json.parseObject(input);
    then(
        () -> {
          assertThat(Json.parseObject(Json.write(data).getBytes(UTF_8))).isEqualTo(data);
          assertThat(Json.parseObject(Json.writeForScript(data))).isEqualTo(data);
        });
  }
}
