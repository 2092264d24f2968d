package dev.chord.internal.binding;

import static dev.chord.internal.binding.Bindings.ALL;
import static dev.chord.internal.binding.Bindings.json;
import static dev.chord.internal.binding.Bindings.stored;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.chord.api.InvalidInputException;
import dev.chord.api.TypeRef;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MergeTest {
  record Player(String name, int score) {
    Player plus(int points) {
      return new Player(name, score + points);
    }
  }

  record Game(String title, Player host, Map<String, Player> seats) {}

  private static final TypeRef<List<Player>> PLAYERS = new TypeRef<>() {};
  private static final String THREE =
      "[{'name':'a','score':1,'x':'A'},{'name':'b','score':2,'x':'B'},{'name':'c','score':3,'x':'C'}]";

  private static <T> Object modify(String stored, TypeRef<T> type, UnaryOperator<T> function) {
    return Binding.STANDARD.modify(json(stored), type.type(), function);
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void unknownFieldsStayAtAnyDepthAndWhatIsRemovedGoes(Binding binding) {
    Object stored =
        json(
            "{'title':'t','x':1,'host':{'name':'a','score':1,'x':{'y':null}},"
                + "'seats':{'n':{'name':'b','score':2,'x':3},'s':{'name':'c','score':3,'x':4}}}");
    UnaryOperator<Game> change =
        game -> new Game(null, game.host().plus(1), Map.of("n", game.seats().get("n").plus(5)));
    assertThat(binding.modify(stored, Game.class, change))
        .isEqualTo(
            json(
                "{'title':null,'x':1,'host':{'name':'a','score':2,'x':{'y':null}},"
                    + "'seats':{'n':{'name':'b','score':7,'x':3}}}"));
  }

  @Test
  void whatTheFunctionLeavesKeepsItsStoredForm() {
    Object stored = json("{'score':'7','x':1}");
    assertThat(Binding.STANDARD.<Player>modify(stored, Player.class, same -> same))
        .isSameAs(stored);
    assertThat(Binding.STANDARD.<Player>modify(stored, Player.class, p -> new Player("a", 7)))
        .isEqualTo(json("{'name':'a','score':'7','x':1}"));
  }

  @Test
  void anElementKeepsItsFieldsWhenOthersComeGoOrMove() {
    assertThat(modify(THREE, PLAYERS, all -> List.of(all.get(2), new Player("d", 0), all.get(0))))
        .isEqualTo(
            json(
                "[{'name':'c','score':3,'x':'C'},{'name':'d','score':0},{'name':'a','score':1,'x':'A'}]"));
  }

  @Test
  void anElementKeepsItsFieldsWhenItChangesAndMoves() {
    assertThat(modify(THREE, PLAYERS, all -> List.of(all.get(2).plus(-1), all.get(1).plus(1))))
        .isEqualTo(json("[{'name':'c','score':2,'x':'C'},{'name':'b','score':3,'x':'B'}]"));
    assertThat(modify(THREE, PLAYERS, all -> List.of(all.get(2), new Player("z", 1))))
        .isEqualTo(json("[{'name':'c','score':3,'x':'C'},{'name':'z','score':1,'x':'A'}]"));
  }

  record Point(int x, int y) {}

  @Test
  void elementsThatNothingTellsApartGoByTheirPlace() {
    assertThat(
            modify(
                "[{'x':0,'y':0,'c':'red'},{'x':0,'y':0,'c':'blue'}]",
                new TypeRef<List<Point>>() {},
                all -> List.of(new Point(5, 6), all.get(1))))
        .isEqualTo(json("[{'x':5,'y':6,'c':'red'},{'x':0,'y':0,'c':'blue'}]"));
  }

  record Card(int id, String face) {}

  @Test
  void anElementWithAnotherIdInheritsNothing() {
    assertThat(
            modify(
                "[{'id':1,'face':'K','owner':'ann'}]",
                new TypeRef<List<Card>>() {},
                all -> List.of(new Card(2, "K"))))
        .isEqualTo(json("[{'id':2,'face':'K'}]"));
  }

  @Test
  void theElementsOfASetKeepTheirFieldsInWhateverOrderTheyWereStored() {
    assertThat(
            modify(
                "[{'x':1,'y':1,'c':'A'},{'x':1,'y':0,'c':'B'},{'x':0,'y':1,'c':'C'}]",
                new TypeRef<Set<Point>>() {},
                all -> {
                  all.remove(new Point(1, 0));
                  return all;
                }))
        .isEqualTo(json("[{'x':0,'y':1,'c':'C'},{'x':1,'y':1,'c':'A'}]"));
  }

  record Renamed(@JsonAlias("points") int score) {}

  @ParameterizedTest
  @MethodSource(ALL)
  void anAliasDoesNotUndoTheChange(Binding binding) {
    Object changed =
        binding.<Aliased>modify(
            json("{'total':1,'x':2}"),
            Aliased.class,
            bean -> {
              bean.score++;
              return bean;
            });
    assertThat(changed).isEqualTo(json("{'score':2,'x':2}"));
    Object record =
        binding.<Renamed>modify(json("{'points':1,'x':2}"), Renamed.class, r -> new Renamed(2));
    assertThat(stored(binding, record).as(Counted.class)).isEqualTo(new Counted(2, 2));
  }

  @com.fasterxml.jackson.annotation.JsonIgnoreProperties(ignoreUnknown = true)
  record Counted(@JsonAlias("points") int score, int x) {}

  static final class Aliased {
    @JsonAlias("total")
    public int score;
  }

  static final class Ticket {
    public String id = UUID.randomUUID().toString();
    public int uses;
  }

  @Test
  void aDefaultThatTheFunctionSawIsStored() {
    Ticket[] seen = new Ticket[1];
    Object changed =
        modify(
            "{'x':1}",
            new TypeRef<Ticket>() {},
            ticket -> {
              ticket.uses++;
              seen[0] = ticket;
              return ticket;
            });
    assertThat(changed).isEqualTo(Map.of("id", seen[0].id, "uses", 1, "x", 1));
  }

  @Test
  void aLongListThatIsChangedAndReversedKeepsEveryField() {
    int size = 20_000;
    Object stored =
        Binding.STANDARD.value(
            IntStream.range(0, size)
                .mapToObj(i -> Map.of("name", "p" + i, "score", i, "x", i))
                .toList());
    UnaryOperator<List<Player>> change =
        all ->
            all.stream().map(p -> p.plus(1)).sorted(Comparator.comparing(p -> -p.score())).toList();
    assertThat(Binding.STANDARD.modify(stored, PLAYERS.type(), change))
        .isEqualTo(
            IntStream.range(0, size)
                .map(i -> size - 1 - i)
                .mapToObj(i -> Map.of("name", "p" + i, "score", i + 1, "x", i))
                .toList());
  }

  @Test
  void aNullResultIsRefused() {
    assertThatThrownBy(() -> modify(THREE, PLAYERS, all -> null))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("null");
  }
}
