package dev.chord.internal.binding;

import static dev.chord.internal.binding.Bindings.json;
import static dev.chord.internal.binding.Bindings.stored;
import static dev.chord.internal.binding.Bindings.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.jsontype.BasicPolymorphicTypeValidator;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.api.Sync;
import dev.chord.api.TypeRef;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.json.JsonMapper;

class MappersTest {
  enum Rank {
    TOP
  }

  record Player(String nickName, Long highScore, Rank rank) {}

  /** Applications extend the mapper, and seldom override {@code copy}. */
  static final class Second extends ObjectMapper {
    private static final long serialVersionUID = 1L;

    Second() {
      setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
      setDefaultPropertyInclusion(JsonInclude.Include.NON_EMPTY);
      registerModule(new SimpleModule().addSerializer(Long.class, ToStringSerializer.instance));
      enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);
    }
  }

  private static JsonMapper third() {
    JsonInclude.Include nonEmpty = JsonInclude.Include.NON_EMPTY;
    return JsonMapper.builder()
        .propertyNamingStrategy(tools.jackson.databind.PropertyNamingStrategies.SNAKE_CASE)
        .changeDefaultPropertyInclusion(old -> JsonInclude.Value.construct(nonEmpty, nonEmpty))
        .addModule(
            new tools.jackson.databind.module.SimpleModule()
                .addSerializer(
                    Long.class, tools.jackson.databind.ser.std.ToStringSerializer.instance))
        .enable(tools.jackson.databind.SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
        .build();
  }

  static Stream<Object> mappers() {
    return Stream.of(new Second(), third());
  }

  @ParameterizedTest
  @MethodSource("mappers")
  void theMapperGovernsWhatGoesInAndComesOut(Object mapper) {
    Player ann = new Player("Ann", 7L, null);
    Context context = stored(with(mapper), Map.of("players", List.of(ann)));
    assertThat(context.data())
        .isEqualTo(json("{'players':[{'nick_name':'Ann','high_score':'7'}]}"));
    assertThat(context.at("/players/0", Player.class)).contains(ann);
    assertThat(context).isEqualTo(Context.of("c", 1, context.data()));
  }

  @ParameterizedTest
  @MethodSource("mappers")
  void plainJsonPassesTheMapperUntouched(Object mapper) {
    Object plain = json("{'someKey':null,'list':[],'long':5000000000}");
    Context context = stored(with(mapper), new HashMap<>((Map<?, ?>) plain));
    assertThat(context.data()).isEqualTo(plain);
    assertThat(context.as(new TypeRef<Map<String, Object>>() {})).isEqualTo(plain);
  }

  static final class Words extends ArrayList<String> {
    private static final long serialVersionUID = 1L;

    @JsonValue
    String joined() {
      return String.join(" ", this);
    }
  }

  static final class Ordinary extends HashMap<String, Object> {
    private static final long serialVersionUID = 1L;
  }

  @ParameterizedTest
  @MethodSource("mappers")
  void aCollectionWithASerializerOfItsOwnIsWrittenByThat(Object mapper) {
    Words words = new Words();
    words.addAll(List.of("a", "b"));
    Ordinary map = new Ordinary();
    map.put("words", words);
    map.put("none", null);
    assertThat(with(mapper).value(map)).isEqualTo(json("{'words':'a b','none':null}"));
  }

  record Price(BigDecimal amount) {}

  @Test
  void theApplicationsMapperIsLeftAsItWas() throws Exception {
    ObjectMapper mapper = new ObjectMapper().enable(SerializationFeature.WRAP_ROOT_VALUE);
    Context context = stored(with(mapper), new Price(new BigDecimal("25000000.00")));
    assertThat(context.as(Price.class).amount()).hasToString("25000000.0");
    assertThat(mapper.getRegisteredModuleIds()).isEmpty();
    assertThat(mapper.getFactory().getCodec()).isSameAs(mapper);
    assertThat(mapper.isEnabled(SerializationFeature.WRAP_ROOT_VALUE)).isTrue();
    assertThat(mapper.readValue("2.5E7", BigDecimal.class)).hasToString("2.5E+7");
  }

  record Team(Set<String> names, Object extra) {}

  private static ObjectMapper typing() {
    return new ObjectMapper()
        .activateDefaultTyping(
            BasicPolymorphicTypeValidator.builder().allowIfSubType("java.util.").build(),
            ObjectMapper.DefaultTyping.NON_FINAL);
  }

  @Test
  void defaultTypingWorksWithSets() {
    Team team = new Team(new HashSet<>(List.of("zoe", "al", "bo")), new ArrayList<>(List.of(2, 1)));
    Context context = stored(with(typing()), team);
    assertThat(context.data().get("names"))
        .isEqualTo(json("['java.util.HashSet',['al','bo','zoe']]"));
    assertThat(context.as(Team.class)).isEqualTo(team);
  }

  @Test
  void anythingButAMapperIsRefused() {
    assertThatThrownBy(() -> with(new com.google.gson.Gson()))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("Jackson 2 or 3", "com.google.gson.Gson");
  }

  @Test
  void everyMapperWritesChordsTypesAsJsonWriteDoes() throws Exception {
    Context first = stored(Binding.STANDARD, json("{'someKey':1,'gone':[1]}"));
    Context second = stored(with(third()), json("{'someKey':null,'l':[],'n':5000000000,'f':0.5}"));
    Delta delta = Delta.between(first, second);
    List<Object> values =
        List.of(
            first,
            second,
            delta,
            new Commit(first, Delta.between(null, first)),
            new Sync.Full(second),
            new Sync.Changed(delta),
            new Sync.Unchanged(first.revision()),
            new Sync.Missing());
    for (Object value : values) {
      String expected = Json.write(value);
      for (ObjectMapper mapper : List.of(new ObjectMapper(), new Second(), typing())) {
        assertThat(mapper.writeValueAsString(value)).isEqualTo(expected);
      }
      assertThat(third().writeValueAsString(value)).isEqualTo(expected);
      assertThat(new Second().valueToTree(value).toString()).isEqualTo(expected);
      assertThat(third().valueToTree(value).toString()).isEqualTo(expected);
    }
    Map<String, Object> reply = Map.of("all", values);
    assertThat(new Second().writeValueAsString(reply)).isEqualTo(Json.write(reply));
    assertThat(third().writeValueAsString(reply)).isEqualTo(Json.write(reply));
    assertThat(Json.parseObject(Json.write(values.get(3)))).containsOnlyKeys("context", "delta");
  }

  @Test
  @SuppressWarnings("deprecation") // WebFlux asks canSerialize.
  void aSyncIsWrittenWhereOnlyItsInterfaceIsDeclared() throws Exception {
    Sync answer = new Sync.Missing();
    String expected = Json.write(answer);
    assertThat(new ObjectMapper().canSerialize(Sync.class)).isTrue();
    assertThat(new ObjectMapper().writerFor(Sync.class).writeValueAsString(answer))
        .isEqualTo(expected);
    assertThat(third().writerFor(Sync.class).writeValueAsString(answer)).isEqualTo(expected);
  }
}
