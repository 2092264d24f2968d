package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class ValuesTest extends Fixture {
  private final Chord chord = open();

  record User(String name, Instant seen, LocalDate born, Optional<Duration> idle, List<Long> ids) {}

  record Measure(double value) {}

  static final class Loop {
    public final Loop next = this;
  }

  @Test
  void recordsTimesAndJsonNodesGoInAndComeOut() throws Exception {
    User user =
        new User(
            "a", Instant.EPOCH, LocalDate.of(2000, 1, 2), Optional.of(Duration.ZERO), List.of(1L));
    Context stored = chord.set("u", user).context();
    assertThat(stored.data())
        .isEqualTo(
            json(
                "{'name':'a','seen':'1970-01-01T00:00:00Z','born':'2000-01-02','idle':'PT0S','ids':[1]}"));
    assertThat(stored.as(User.class)).isEqualTo(user);
    assertThat(stored.at("/ids/0", Long.class)).contains(1L);
    JsonNode node = new ObjectMapper().readTree("{\"a\":[1.5,null]}");
    assertThat(chord.set("n", node).context().as(JsonNode.class)).isEqualTo(node);
    assertThatThrownBy(() -> stored.at("/name", Integer.class))
        .isInstanceOf(InvalidInputException.class);
  }

  @Test
  void aNumberIsOneValueWhateverItsClass() {
    chord.set("c", Map.of("a", 5, "b", 0.1, "c", 2.5));
    assertThat(chord.set("c", Map.of("a", 5L, "b", 0.1f, "c", new BigDecimal("2.50"))).changed())
        .isFalse();
  }

  @Test
  void inputIsCopiedAndOutputIsImmutable() {
    List<Object> list = new ArrayList<>(List.of(1));
    Map<String, Object> stored = chord.set("c", Map.of("l", list)).context().data();
    list.add(2);
    assertThat(data(chord, "c")).isEqualTo(Map.of("l", List.of(1)));
    assertThat(stored).isUnmodifiable();
    assertThat((List<?>) stored.get("l")).isUnmodifiable();
  }

  @Test
  void aMapThatIgnoresCaseKeepsItsOwnKeys() {
    chord.set("c", Map.of("key", 1));
    Map<String, Object> loose = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    loose.put("KEY", 1);
    assertThat(chord.set("c", loose).context().data()).isEqualTo(Map.of("KEY", 1));
  }

  @Test
  void whatIsNotJsonIsRefusedWithItsPath() {
    Map<String, Object> cycle = new HashMap<>();
    cycle.put("self", List.of(cycle));
    assertRefused(Map.of("a", List.of(0, Double.NaN)), "NaN", "/a/1");
    assertRefused(Map.of("a", new Measure(Double.POSITIVE_INFINITY)), "Infinity", "/a/value");
    assertRefused(Map.of("a", Map.of(1, 2, "1", 3)), "Two keys", "/a");
    assertRefused(Map.of("a", Collections.singletonMap(null, 2)), "not null", "/a");
    assertRefused(Map.of("a", cycle), "contains itself", "'/a/self/0'");
    assertRefused(Map.of("a", new Loop()), "Loop", "/a");
    assertRefused(Map.of("a", new Object()), "java.lang.Object", "/a");
    assertRefused(Map.of("a", Chord.REMOVE), "REMOVE", "/a");
    assertRefused(Map.of("a", new BigDecimal("1e999999999")), "exponent", "/a");
  }

  private void assertRefused(Map<String, ?> data, String... words) {
    assertThatThrownBy(() -> chord.set("c", data))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
    assertThat(chord.exists("c")).isFalse();
  }

  @Test
  void aValueThatDoublesAtEachLevelIsRefused() {
    Object bomb = "x";
    for (int i = 0; i < 60; i++) {
      bomb = List.of(bomb, bomb);
    }
    Chord small = open(builder -> builder.maxContextBytes(100_000));
    Map<String, Object> data = Map.of("a", bomb);
    assertThatThrownBy(() -> small.set("c", data)).hasMessageContaining("100000 bytes");
  }

  @Test
  void theLimitsAreExactAndHoldForEveryKindOfWrite() {
    Chord small = open(builder -> builder.maxContextBytes(20).maxDepth(3).maxIdBytes(4));
    Context full = small.set("éé", Map.of("a", "x".repeat(12))).context();
    assertThatThrownBy(() -> small.update("éé", Map.of("b", 1))).hasMessageContaining("20 bytes");
    assertThatThrownBy(() -> small.set("ééx", Map.of())).hasMessageContaining("4 bytes");
    assertThatThrownBy(() -> small.set("", Map.of())).hasMessageContaining("empty");
    assertThatThrownBy(() -> small.get("\ud800")).hasMessageContaining("Unicode");
    assertThat(small.get("éé")).contains(full);

    small.set("d", json("{'a':[[1]]}"));
    assertThatThrownBy(() -> small.write("d", Edit.append("/a/0", List.of())))
        .hasMessageContaining("3 levels");
    small.write("d", Edit.put("/a/0", 1));
    assertThat(small.patch("d", quoted("[{'op':'copy','from':'/a','path':'/a/0'}]")).changed())
        .isTrue();
  }

  @Test
  void theDeepestContextComesBackFromBytesAndTheWire() {
    ByteStore store = new ByteStore();
    Chord deep = open(builder -> builder.store(store).maxDepth(512));
    String open = "{'a':[".repeat(255) + "{'a':";
    Context first = deep.set("c", json(open + "[1]}" + "]}".repeat(255))).context();
    Context second = deep.set("c", json(open + "[2]}" + "]}".repeat(255))).context();
    Chord reader = open(store);
    assertThat(reader.get("c")).contains(second);
    assertThat(Json.parseObject(Json.write(reader.sync("c")))).containsKey("context");
    assertThat(Json.write(reader.sync("c", first.revision()))).contains("replace");
  }
}
