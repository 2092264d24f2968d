package dev.chord.internal.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.Pointer;
import dev.chord.api.Sync;
import dev.chord.internal.value.Limits;
import java.math.BigDecimal;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Runs these very classes on the old jars that the build has fetched, and without Jackson 3. */
@EnabledIfSystemProperty(named = "old.jacksons", matches = ".+", disabledReason = "-Dquick")
class OldJacksonTest {
  public static final class Application implements Callable<String> {
    record Order(
        @JsonFormat(pattern = "yyyy-MM-dd HH:mm Z") ZonedDateTime at,
        BigDecimal total,
        Set<String> tags,
        Map<Pointer, Integer> places) {}

    @Override
    public String call() throws Exception {
      Map<Pointer, Integer> places = new LinkedHashMap<>();
      places.put(Pointer.of("b"), 1);
      places.put(Pointer.of("a"), 2);
      ZonedDateTime at = ZonedDateTime.parse("2026-03-01T09:30+01:00");
      Order order = new Order(at, new BigDecimal("25000000.00"), Set.of("c", "a", "b"), places);
      Context context = Context.of("c", 1, Map.of("order", order, "ids", Map.of(1L, 2)));
      Order back = context.at("/order", Order.class).orElseThrow();
      ObjectMapper own = new ObjectMapper().findAndRegisterModules();
      return String.join(
          "\n",
          own.writeValueAsString(new Sync.Full(context)),
          Json.write(back),
          Json.write(new Binding(Limits.WIDEST, Mapper.of(own)).value(order)));
    }
  }

  private static Object runOn(String folder) throws Exception {
    List<URL> path = new ArrayList<>();
    try (Stream<Path> jars = Files.list(Path.of(System.getProperty("old.jacksons"), folder))) {
      for (Path jar : jars.toList()) {
        path.add(jar.toUri().toURL());
      }
    }
    for (Class<?> type : List.of(Json.class, Application.class)) {
      path.add(type.getProtectionDomain().getCodeSource().getLocation());
    }
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    try (URLClassLoader loader =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      thread.setContextClassLoader(loader);
      Class<?> application = loader.loadClass(Application.class.getName());
      return ((Callable<?>) application.getConstructor().newInstance()).call();
    } finally {
      thread.setContextClassLoader(usual);
    }
  }

  @Test
  void theOldestSupportedGivesWhatTheNewestDoes() throws Exception {
    assertThat(runOn("oldest")).isEqualTo(new Application().call());
  }

  @Test
  void anOlderOneIsNamed() {
    assertThatThrownBy(() -> runOn("too-old"))
        .hasMessageContainingAll("Jackson 2.17 or newer", "jackson-databind 2.15.4");
  }
}
