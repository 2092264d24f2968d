package dev.chord.internal.binding;

import static dev.chord.internal.binding.Bindings.ALL;
import static dev.chord.internal.binding.Bindings.stored;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.internal.value.ObjectValue;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.json.JsonMapper;

class TreesTest {
  private static final String TEXT = "{\"a\":1,\"b\":[true,null,\"é\\\"\",2.5,{\"c\":{}}]}";

  record Box<T>(T content) {}

  record Trees(
      com.fasterxml.jackson.databind.JsonNode second,
      tools.jackson.databind.node.ObjectNode third,
      com.google.gson.JsonObject gson,
      jakarta.json.JsonObject jsonP,
      org.json.JSONObject orgJson) {

    static Trees make() throws Exception {
      return new Trees(
          new ObjectMapper().readTree(TEXT),
          (tools.jackson.databind.node.ObjectNode) new JsonMapper().readTree(TEXT),
          com.google.gson.JsonParser.parseString(TEXT).getAsJsonObject(),
          jakarta.json.Json.createReader(new StringReader(TEXT)).readObject(),
          new org.json.JSONObject(TEXT));
    }

    List<Object> all() {
      return List.of(second, third, gson, jsonP, orgJson);
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aTreeIsStoredAsItsContentWhereverItStands(Binding binding) throws Exception {
    Object content = Json.parse(TEXT);
    for (Object tree : Trees.make().all()) {
      Object data = List.of(tree, Map.of("k", tree), new Box<>(tree), new Box<>(List.of(tree)));
      Object expected =
          List.of(
              content,
              Map.of("k", content),
              Map.of("content", content),
              Map.of("content", List.of(content)));
      assertThat(binding.value(data)).as("%s", tree.getClass()).isEqualTo(expected);
      assertThat(Json.parse(Json.write(data))).isEqualTo(expected);
      assertThat(binding.update(tree).applyTo(ObjectValue.EMPTY)).isEqualTo(content);
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void soIsEachPartOfATree(Binding binding) throws Exception {
    Trees trees = Trees.make();
    for (Iterable<?> list :
        List.<Iterable<?>>of(
            trees.second().get("b"),
            trees.third().get("b"),
            trees.gson().getAsJsonArray("b"),
            trees.jsonP().getJsonArray("b"),
            trees.orgJson().getJSONArray("b"))) {
      List<Object> parts = new ArrayList<>();
      list.forEach(parts::add);
      Object expected = Json.parseObject(TEXT).get("b");
      assertThat(binding.value(List.of(list, parts))).isEqualTo(List.of(expected, expected));
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aTreeComesBack(Binding binding) throws Exception {
    Trees trees = Trees.make();
    Context context = stored(binding, trees);
    Trees back = context.as(Trees.class);
    assertThat(back.all().subList(0, 4)).isEqualTo(trees.all().subList(0, 4));
    assertThat(back.orgJson().similar(trees.orgJson())).isTrue();
    assertThat(context.at("/gson", tools.jackson.databind.JsonNode.class).orElseThrow().toString())
        .isEqualTo(TEXT);
    assertThat(context.at("/gson/b", jakarta.json.JsonArray.class))
        .contains(trees.jsonP().getJsonArray("b"));
    assertThatThrownBy(() -> context.at("/gson/b", com.google.gson.JsonObject.class))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("a list");
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aTreeThatHoldsNaNIsRefused(Binding binding) {
    for (Object tree :
        List.<Object>of(
            new ObjectMapper().createArrayNode().add(Double.NaN),
            new JsonMapper().createArrayNode().add(Double.NaN),
            new com.google.gson.JsonPrimitive(Double.NaN))) {
      assertThatThrownBy(() -> binding.value(tree))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("NaN");
    }
  }
}
