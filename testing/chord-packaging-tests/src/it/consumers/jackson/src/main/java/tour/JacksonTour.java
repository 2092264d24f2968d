package tour;

import static common.Checks.check;

import dev.chord.Chord;
import dev.chord.api.Commit;
import dev.chord.api.Json;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectMapper;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** Uses Jackson 3 from a named module. */
public class JacksonTour {
  public record Player(String nickName) {}

  public static void main(String[] args) {
    ObjectMapper mapper =
        JsonMapper.builder().propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE).build();
    try (Chord plain = Chord.open();
        Chord own = Chord.builder().mapper(mapper).build()) {
      JsonNode node = mapper.readTree("{\"a\":1}");
      check(plain.set("d", node).context().as(JsonNode.class).equals(node));

      Commit commit = own.set("p", new Player("Ann"));
      check(commit.context().data().equals(Map.of("nick_name", "Ann")));
      check(commit.context().as(Player.class).equals(new Player("Ann")));
      check(mapper.writeValueAsString(commit).equals(Json.write(commit)));
      check(mapper.writeValueAsString(own.sync("p")).equals(Json.write(own.sync("p"))));
      System.out.println("The tour is complete");
    }
  }
}
