package dev.chord.internal.binding;

import static dev.chord.internal.binding.Bindings.ALL;
import static dev.chord.internal.binding.Bindings.json;
import static dev.chord.internal.binding.Bindings.stored;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.api.Revision;
import dev.chord.api.TypeRef;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConversionsTest {
  record Meeting(@JsonFormat(pattern = "yyyy-MM-dd HH:mm Z") ZonedDateTime start) {}

  record Trip(ZonedDateTime start) {}

  private static final String PARIS = "2026-03-01T09:30:00+01:00[Europe/Paris]";

  @Test
  void aZonedTimeFollowsItsPatternAndWithoutOneKeepsItsZone() {
    Meeting meeting = new Meeting(ZonedDateTime.parse("2026-03-01T09:30+01:00"));
    Context context = stored(Binding.STANDARD, meeting);
    assertThat(context.data()).isEqualTo(Map.of("start", "2026-03-01 09:30 +0100"));
    assertThat(context.as(Meeting.class)).isEqualTo(meeting);
    assertThat(Json.write(meeting)).contains("2026-03-01 09:30 +0100");
    assertThat(Binding.STANDARD.value(new Trip(ZonedDateTime.parse(PARIS))))
        .isEqualTo(Map.of("start", PARIS));
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aZonedTimeThatWasStoredWithoutItsPatternReads(Binding binding) {
    assertThat(stored(binding, Map.of("start", PARIS)).as(Meeting.class))
        .isEqualTo(new Meeting(ZonedDateTime.parse(PARIS)));
    assertThatThrownBy(() -> stored(binding, Map.of("start", "soon")).as(Meeting.class))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("soon");
  }

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
  @JsonSubTypes(@JsonSubTypes.Type(value = Note.class, name = "note"))
  interface Item {}

  record Note(String text) implements Item {}

  record Box<T>(T content) {}

  @ParameterizedTest
  @MethodSource(ALL)
  void aHolderKeepsTheTypeIdOfItsContent(Binding binding) {
    Note note = new Note("hi");
    Map<String, Object> data =
        Map.of(
            "a", Optional.of(note),
            "b", new AtomicReference<>(note),
            "c", Map.entry("k", note),
            "d", Optional.of(List.of(note)),
            "e", Optional.empty());
    Object expected =
        json(
            "{'a':N,'b':N,'c':{'k':N},'d':[N],'e':null}"
                .replace("N", "{'kind':'note','text':'hi'}"));
    assertThat(binding.value(data)).isEqualTo(expected);
    assertThat(Json.parse(Json.write(data))).isEqualTo(expected);
    assertThat(stored(binding, data).at("/a", Item.class)).contains(note);
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void genericTypesGoInAndComeOut(Binding binding) {
    TypeRef<List<Box<Item>>> type = new TypeRef<>() {};
    List<Box<Item>> boxes = List.of(new Box<>(new Note("hi")));
    Context context = stored(binding, Map.of("boxes", binding.value(boxes, type.type())));
    assertThat(context.at("/boxes", type)).contains(boxes);
    assertThat(context.at("/none", type)).isEmpty();
    assertThat(context.as(new TypeRef<Map<String, List<Box<Item>>>>() {}))
        .isEqualTo(Map.of("boxes", boxes));
    assertThatThrownBy(() -> context.as(type))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("an object as java.util.List<");
  }

  @Test
  <T> void aTypeVariableIsRefused() {
    assertThatThrownBy(() -> new TypeRef<List<? extends T>>() {})
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("List<? extends T>");
  }

  record Sets(Set<DayOfWeek> days, Set<String> tags, List<Set<Box<Integer>>> boxes) {}

  @ParameterizedTest
  @MethodSource(ALL)
  void aSetWithoutAnOrderGetsAFixedOne(Binding binding) {
    Set<DayOfWeek> days = new HashSet<>(EnumSet.range(DayOfWeek.MONDAY, DayOfWeek.FRIDAY));
    Set<String> tags = Set.of("d", "b", "e", "a", "c");
    List<Set<Box<Integer>>> boxes =
        List.of(Set.of(), Set.of(new Box<>(100), new Box<>(9), new Box<>(-1), new Box<>(17)));
    Object expected =
        json(
            "{'days':['FRIDAY','MONDAY','THURSDAY','TUESDAY','WEDNESDAY'],"
                + "'tags':['a','b','c','d','e'],"
                + "'boxes':[[],[{'content':-1},{'content':9},{'content':17},{'content':100}]]}");
    assertThat(binding.value(new Sets(days, tags, boxes))).isEqualTo(expected);
    assertThat(binding.value(Map.of("days", days, "tags", tags, "boxes", boxes)))
        .isEqualTo(expected);
    Set<Object> mixed = new HashSet<>(Set.of(Map.of(), List.of(1), List.of(), "a", 5.0, 5, true));
    mixed.add(null);
    assertThat(binding.value(mixed)).isEqualTo(json("[null,true,5,5.0,'a',[],[1],{}]"));
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aSetWithAnOrderKeepsIt(Binding binding) {
    List<DayOfWeek> days = List.of(DayOfWeek.MONDAY, DayOfWeek.FRIDAY);
    for (Set<DayOfWeek> set :
        List.of(
            EnumSet.copyOf(days),
            new TreeSet<>(days),
            Collections.unmodifiableSet(new LinkedHashSet<>(days)))) {
      assertThat(binding.value(List.of(set, new Box<>(set))))
          .isEqualTo(json("[['MONDAY','FRIDAY'],{'content':['MONDAY','FRIDAY']}]"));
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void keysAreAlikeInARecordAndInAPlainMap(Binding binding) {
    UUID id = new UUID(1, 2);
    Map<Object, Integer> map =
        Map.of(5_000_000_000L, 1, DayOfWeek.MONDAY, 2, id, 3, "text", 4, new Revision(2, 36), 5);
    Object expected = Map.of("5000000000", 1, "MONDAY", 2, "" + id, 3, "text", 4, "2-10", 5);
    assertThat(binding.value(new Box<>(map))).isEqualTo(Map.of("content", expected));
    assertThat(binding.value(map)).isEqualTo(expected);
    assertThat(binding.update(Map.of(7, map)).applyTo(ObjectValue.EMPTY))
        .isEqualTo(Map.of("7", expected));
    assertThat(Json.parse(Json.write(List.of(map, new Box<>(map)))))
        .isEqualTo(List.of(expected, Map.of("content", expected)));
    assertThat(stored(binding, Map.of(id, 1)).as(new TypeRef<Map<UUID, Long>>() {}))
        .isEqualTo(Map.of(id, 1L));
  }

  @Test
  void keysThatWouldBecomeOneAreRefused() {
    Map<String, Object> data = Map.of("a", Map.of(1, "x", "1", "y"));
    assertThatThrownBy(() -> Binding.STANDARD.value(data)).hasMessageContainingAll("'1'", "/a");
    assertThatThrownBy(() -> Binding.STANDARD.update(data)).hasMessageContainingAll("'1'", "/a");
    assertThatThrownBy(() -> Json.write(data)).isInstanceOf(InvalidInputException.class);
  }

  record Price(BigDecimal amount) {}

  @ParameterizedTest
  @CsvSource({
    "25000000.00, 25000000.0",
    "25000000, 25000000",
    "19.90, 19.9",
    "0.0001, 0.0001",
    "0.00, 0.0",
    "2E+23, 200000000000000000000000.0",
    "123456789012345678900000.00, 123456789012345678900000.0",
    "1E+5000, 1E+5000"
  })
  void aDecimalComesBackWithoutAnExponentAndAsTheSameValue(String given, String back) {
    Bindings.all()
        .map(named -> named.getPayload())
        .forEach(
            binding -> {
              Context context = stored(binding, new Price(new BigDecimal(given)));
              assertThat(context.as(Price.class).amount()).hasToString(back);
              assertThat(context.at("/amount", BigDecimal.class).orElseThrow()).hasToString(back);
              assertThat(binding.value(context.as(Price.class))).isEqualTo(context.data());
            });
  }

  @SuppressWarnings("ArrayRecordComponent")
  record Odd(@JsonRawValue String raw, byte[] bytes, UUID id, float ratio) {}

  @ParameterizedTest
  @MethodSource(ALL)
  void everyKindOfTokenIsTaken(Binding binding) {
    assertThat(binding.value(new Odd("[1]", new byte[] {1, 2}, new UUID(0, 1), 0.1f)))
        .isEqualTo(json("{'raw':[1],'bytes':'AQI=','id':'" + new UUID(0, 1) + "','ratio':0.1}"));
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void whatIsEndlessOrNotJsonIsRefused(Binding binding) {
    Binding small = new Binding(new Limits(1000, 10), binding.mapper());
    assertThatThrownBy(() -> small.value(new Box<>(Stream.generate(() -> 1).iterator())))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("1000 bytes");
    assertThatThrownBy(() -> binding.value(Map.of("a", new Box<>(Double.NaN))))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("NaN", "/a/content");
    AtomicReference<Object> loop = new AtomicReference<>();
    for (Object content : List.of(loop, List.of(loop), new Box<>(loop))) {
      loop.set(content);
      assertThatThrownBy(() -> binding.value(loop))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("contains itself");
    }
  }
}
