package tour;

import dev.chord.Chord;
import dev.chord.spring.ChordAutoConfiguration;
import dev.chord.spring.ChordCustomizer;
import java.util.Map;
import org.springframework.boot.ApplicationRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Board's component scan finds this. */
@Configuration(proxyBeanMethods = false)
class SpringTour {
  @Bean
  ChordCustomizer exporter() {
    return builder -> builder.exporter(context -> System.out.println("Exported " + context.id()));
  }

  @Bean
  ApplicationRunner tour(Chord chord, ChordAutoConfiguration applied) {
    return arguments -> {
      chord.set("tour", Map.of());
      chord.export("tour");
    };
  }
}
