package dev.chord.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.ChordObserver;
import dev.chord.Operation;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.store.memory.MemoryStoreProvider;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.unit.DataSize;

class PropertiesTest {
  /** Methods that take an object, which comes from a bean or a customizer, or are named apart. */
  private static final Set<String> OTHERWISE =
      Set.of(
          "mapper",
          "clock",
          "exporter",
          "provider",
          "executor",
          "observer",
          "command",
          "allowOrigin");

  private static List<String> options(Class<?> builder) {
    return Stream.of(builder.getMethods())
        .filter(method -> method.getReturnType() == builder)
        .map(Method::getName)
        .filter(name -> !OTHERWISE.contains(name))
        .map(name -> name.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "chord., dev.chord.ChordBuilder",
    "chord.web., dev.chord.web.ChordEndpointBuilder",
    "chord.redis., dev.chord.store.redis.RedisStore$Builder",
    "chord.hazelcast., dev.chord.store.hazelcast.HazelcastStore$Builder"
  })
  void everyOptionOfABuilderIsADescribedProperty(String prefix, Class<?> builder)
      throws IOException {
    List<Object> described = new ArrayList<>();
    for (var url :
        Collections.list(
            getClass()
                .getClassLoader()
                .getResources("META-INF/spring-configuration-metadata.json"))) {
      try (InputStream in = url.openStream()) {
        for (Object entry :
            (List<?>) Json.parseObject(in.readAllBytes()).getOrDefault("properties", List.of())) {
          if (entry instanceof Map<?, ?> property && property.containsKey("description")) {
            described.add(property.get("name"));
          }
        }
      }
    }
    assertThat(options(builder))
        .isNotEmpty()
        .allSatisfy(
            option ->
                assertThat(described.contains(prefix + option))
                    .as("There is a property %s%s", prefix, option)
                    .isTrue());
  }

  /** The builder refuses each of these by its own name, so each property reached its method. */
  @Test
  void everyNumberSizeAndDurationReachesTheBuilder() {
    for (var property : ChordProperties.class.getRecordComponents()) {
      if (Set.of(Integer.class, DataSize.class, Duration.class).contains(property.getType())) {
        App.runner("chord." + property.getName() + "=-1")
            .run(
                context ->
                    assertThat(context)
                        .getFailure()
                        .rootCause()
                        .isInstanceOf(InvalidInputException.class)
                        .hasMessageContaining(property.getName()));
      }
    }
  }

  @Test
  void theOtherPropertiesReachItToo() {
    App.runner("chord.export-before-removal=true")
        .run(context -> assertThat(context).getFailure().hasMessageContaining("needs an exporter"));
    App.runner("chord.max-id-bytes=4GB")
        .run(context -> assertThat(context).getFailure().hasMessageContaining("maxIdBytes"));
    App.runner(
            "chord.formatter=merge-patch",
            "chord.max-context-bytes=1KB",
            "chord.context-ttl=1h",
            "chord.auto-cleanup=false")
        .run(
            context -> {
              Chord chord = context.getBean(Chord.class);
              chord.set("a", Map.of("n", 1));
              assertThat(chord.format(chord.update("a", Map.of("n", 2)).delta()))
                  .isEqualTo(Map.of("n", 2));
              assertThat(chord.cleanup().isRunning()).isFalse();
              assertThatThrownBy(() -> chord.set("a", Map.of("n", "x".repeat(1024))))
                  .isInstanceOf(InvalidInputException.class);
            });
  }

  @Test
  void aCustomizerHasTheLastWordAndObserversAreAdded() {
    List<Operation> seen = new ArrayList<>();
    App.runner("chord.max-depth=1")
        .withBean(ChordCustomizer.class, () -> builder -> builder.maxDepth(2))
        .withBean(
            ChordObserver.class,
            () ->
                (operation, id) -> {
                  seen.add(operation);
                  return new ChordObserver.Span() {};
                })
        .run(context -> context.getBean(Chord.class).set("a", Map.of("b", Map.of())));
    assertThat(seen).hasSize(1);
  }

  @Test
  void theApplicationsOwnChordOrStoreWins() {
    App.runner("chord.store=redis:", "spring.data.redis.url=never opened")
        .withBean("own", Chord.class, () -> Chord.open("memory:"))
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(Chord.class)
                    .doesNotHaveBean(Store.class)
                    .hasBean("own"));
    App.runner("chord.store=hazelcast:")
        .withBean(
            Store.class,
            () ->
                new MemoryStoreProvider()
                    .open(StoreUri.parse("memory:"), Deadline.after(App.PATIENCE)))
        .run(
            context -> {
              context.getBean(Chord.class).set("a", Map.of());
              assertThat(context.getBean(Store.class).scan("")).toIterable().containsExactly("a");
            });
  }

  @Test
  void severalStoresNeedTheProperty() {
    App.runner("chord.store=")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasMessageContainingAll("several stores", "chord.store"));
  }
}
