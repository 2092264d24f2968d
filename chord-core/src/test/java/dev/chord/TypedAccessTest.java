package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.ContextNotFoundException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.KeyNotFoundException;
import dev.chord.api.TypeRef;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TypedAccessTest extends Fixture {
  record Player(String name, int score) {
    Player scored() {
      return new Player(name, score + 1);
    }
  }

  private static final TypeRef<List<Player>> PLAYERS = new TypeRef<>() {};
  private static final Edit SCORE = Edit.modify(Player.class, Player::scored);

  private final Chord chord = open();

  @Test
  void aMapViewHoldsAGenericType() {
    ContextMap<List<Player>> teams = chord.asMap("c", "/teams", PLAYERS);
    List<Player> red = List.of(new Player("Ann", 1));
    teams.put("red", red);
    assertThat(data(chord, "c")).isEqualTo(json("{'teams':{'red':[{'name':'Ann','score':1}]}}"));
    assertThat(teams.get("red")).isEqualTo(red);
    assertThat(teams.containsValue((Object) List.of("Ann"))).isFalse();
    assertThat(teams.remove("red", red)).isTrue();
    assertThat(chord.asMap("c", new TypeRef<Map<String, List<Player>>>() {}).get("teams"))
        .isEmpty();
  }

  @Test
  void modifyWorksInMailboxesTransactionsAndChains() {
    chord.set("c", json("{'name':'Ann','score':0,'team':[{'name':'Bo','score':0,'hat':1}]}"));
    chord.write("c", SCORE);
    chord.mailbox("c").write(SCORE).join();
    chord.transaction(List.of("c"), tx -> tx.write("c", SCORE));
    Edit team = Edit.modify("/team", PLAYERS, all -> all.stream().map(Player::scored).toList());
    chord.write("c", team.andThen(Edit.modify("/team/0", Player.class, Player::scored)));
    assertThat(data(chord, "c"))
        .isEqualTo(json("{'name':'Ann','score':3,'team':[{'name':'Bo','score':2,'hat':1}]}"));
    assertThat(chord.get("c").orElseThrow().version()).isEqualTo(5);
    assertThat(chord.write("c", Edit.modify(Player.class, same -> same)).changed()).isFalse();
  }

  @Test
  void modifyLosesNoWriteOfAnotherInstance() throws Exception {
    ByteStore store = new ByteStore();
    open(store).set("c", new Player("Ann", 0));
    List<Caller<?>> writers = new ArrayList<>();
    for (Edit edit : List.of(SCORE, SCORE, Edit.increment("/unknown", 1))) {
      Chord instance = open(store);
      writers.add(
          Caller.start(
              () -> {
                for (int i = 0; i < 100; i++) {
                  instance.write("c", edit);
                }
                return null;
              }));
    }
    for (Caller<?> writer : writers) {
      writer.result();
    }
    assertThat(data(open(store), "c")).isEqualTo(json("{'name':'Ann','score':200,'unknown':100}"));
  }

  @Test
  void modifyNeedsAValueThatFits() {
    assertThatThrownBy(() -> chord.write("c", SCORE)).isInstanceOf(ContextNotFoundException.class);
    assertThat(chord.write("c", SCORE.orCreate()).context().data()).isEqualTo(Map.of("score", 1));
    assertThatThrownBy(() -> chord.write("c", Edit.modify("/none", PLAYERS, all -> all)))
        .isInstanceOf(KeyNotFoundException.class)
        .hasMessageContaining("/none");
    assertThatThrownBy(() -> chord.write("c", Edit.modify("/score", PLAYERS, all -> all)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("a number");
    assertThat(chord.get("c").orElseThrow().version()).isEqualTo(1);
  }
}
