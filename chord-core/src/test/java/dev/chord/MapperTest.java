package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Store;
import dev.chord.store.memory.MemoryStores;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.json.JsonMapper;

/** The builder's mapper governs every way into and out of its instance, and no other instance. */
class MapperTest extends Fixture {
  record User(String nickName) {}

  private static final User ANN = new User("Ann");
  private static final Map<String, Object> STORED = Map.of("nick_name", "Ann");

  static Stream<Arguments> mappersAndStores() {
    Object second =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    Object third =
        JsonMapper.builder()
            .propertyNamingStrategy(tools.jackson.databind.PropertyNamingStrategies.SNAKE_CASE)
            .build();
    return Stream.of(
        Arguments.of(second, MemoryStores.create()),
        Arguments.of(third, MemoryStores.create()),
        Arguments.of(third, new ByteStore()));
  }

  @ParameterizedTest
  @MethodSource("mappersAndStores")
  void everyWriteUsesIt(Object mapper, Store store) {
    Chord chord = open(builder -> builder.store(store).mapper(mapper));
    chord.set("c", Map.of("set", ANN));
    chord.update("c", Map.of("update", ANN));
    chord.write("c", Edit.put("/put", ANN).andThen(Edit.append("/list", ANN)));
    chord.mailbox("c").update(Map.of("mailbox", ANN)).join();
    chord.transaction(List.of("c"), tx -> tx.update("c", Map.of("transaction", ANN)));
    chord.asMap("c", User.class).put("view", ANN);
    assertThat(data(chord, "c").values()).hasSize(7).containsOnly(STORED, List.of(STORED));

    chord.compute("computed", data -> Map.of("user", ANN));
    chord.contexts().setAll(Map.of("all", Map.of("user", ANN)));
    chord.contexts().setAllIfAbsent(Map.of("absent", Map.of("user", ANN)));
    for (String id : List.of("computed", "all", "absent")) {
      assertThat(data(chord, id)).isEqualTo(Map.of("user", STORED));
    }
    assertThat(chord.asMap("c", User.class).get("put")).isEqualTo(ANN);
    chord.write("c", Edit.modify("/put", User.class, user -> new User(user.nickName() + "a")));
    assertThat(data(chord, "c")).containsEntry("put", Map.of("nick_name", "Anna"));
  }

  @ParameterizedTest
  @MethodSource("mappersAndStores")
  void everyContextThatIsHandedOutUsesIt(Object mapper, Store store) {
    List<Context> seen = new CopyOnWriteArrayList<>();
    Chord chord =
        open(
            builder ->
                builder
                    .store(store)
                    .mapper(mapper)
                    .exporter(seen::add)
                    .exportBeforeRemoval(true)
                    .provider(id -> Optional.of(Context.of(id, 5, STORED))));
    open(store).set("c", STORED);

    chord.subscribe("c", answer -> seen.add(contextOf(answer)));
    eventually(() -> assertThat(seen).hasSize(1));
    chord.watch("c").under("/nick_name").subscribe(answer -> seen.add(contextOf(answer)));
    eventually(() -> assertThat(seen).hasSize(2));
    seen.add(chord.get("c").orElseThrow());
    seen.add(chord.get("c", 1).orElseThrow());
    seen.add(contextOf(chord.sync("c")));
    seen.add(chord.mailbox("c").get().orElseThrow());
    seen.add(contextOf(chord.mailbox("c").sync(null)));
    seen.add(chord.contexts().getAll(List.of("c")).get("c"));
    seen.addAll(chord.contexts().where(seen::add).stream().toList());
    seen.add(chord.export("c"));
    seen.add(chord.transaction(List.of("c"), tx -> tx.get("c").orElseThrow()));
    seen.add(chord.transaction(List.of("a"), tx -> tx.set("a", STORED).context()));
    seen.add(chord.set("b", ANN).context());
    seen.add(chord.mailbox("b").set(STORED).join().context());
    seen.add(chord.contexts().setAll(Map.of("b", STORED)).get("b").context());
    seen.add(chord.restore("b"));
    seen.add(chord.take("b").orElseThrow());
    assertThat(chord.contexts().withPrefix("a").where(seen::add).delete()).isEqualTo(1);
    chord.write("e", Edit.set(ANN).withTtl(Duration.ofSeconds(1)));
    clock.advance(Duration.ofSeconds(2));
    chord.cleanup().run();

    assertThat(seen)
        .hasSizeGreaterThanOrEqualTo(21)
        .allSatisfy(context -> assertThat(context.as(User.class)).isEqualTo(ANN))
        .anyMatch(context -> context.id().equals("e"));
  }

  private static Context contextOf(Sync answer) {
    return ((Sync.Full) answer).context();
  }

  @ParameterizedTest
  @MethodSource("mappersAndStores")
  void instancesThatShareAStoreKeepTheirOwnMappers(Object mapper, Store store) {
    Chord snake = open(builder -> builder.store(store).mapper(mapper));
    Chord plain = open(store);
    Context written = snake.set("c", Map.of("nick_name", "snake", "nickName", "camel")).context();
    assertThat(plain.get("c").orElseThrow().as(User.class)).isEqualTo(new User("camel"));
    assertThat(plain.get("c")).contains(written);
    plain.update("c", Map.of("nickName", Chord.REMOVE));
    assertThat(snake.get("c").orElseThrow().as(User.class)).isEqualTo(new User("snake"));
    assertThat(plain.get("c").orElseThrow().as(User.class)).isEqualTo(new User(null));
  }

  @Test
  void theBuilderRefusesWhatIsNoMapper() {
    assertThatThrownBy(() -> Chord.builder().mapper(JsonMapper.builder()))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("JsonMapper$Builder");
  }
}
