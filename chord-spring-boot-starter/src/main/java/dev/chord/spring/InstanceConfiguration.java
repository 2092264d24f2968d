package dev.chord.spring;

import dev.chord.Chord;
import dev.chord.ChordBuilder;
import dev.chord.ChordObserver;
import dev.chord.spi.Store;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/**
 * The {@link Chord} bean. Spring closes it after the beans that use it and before its store, and
 * closing it drains the mailboxes.
 */
@Configuration(proxyBeanMethods = false)
final class InstanceConfiguration {
  private static final String JACKSON_2 = "com.fasterxml.jackson.databind.ObjectMapper";
  private static final String JACKSON_3 = "tools.jackson.databind.json.JsonMapper";

  @Bean
  @ConditionalOnMissingBean
  Chord chord(
      ChordProperties properties,
      ApplicationContext context,
      ObjectProvider<Store> store,
      ObjectProvider<ChordObserver> observers,
      ObjectProvider<ChordCustomizer> customizers) {
    ChordBuilder builder = Chord.builder();
    properties.applyTo(builder);
    store.ifAvailable(builder::store);
    mapperOf(context).ifPresent(builder::mapper);
    observers.orderedStream().forEach(builder::observer);
    customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
    return builder.build();
  }

  /** Returns the mapper that controllers use. Boot 4 can have one of each Jackson. */
  private static Optional<Object> mapperOf(ApplicationContext context) {
    boolean prefers2 =
        Stream.of("converters", "codecs")
            .map(stack -> "spring.http." + stack + ".preferred-json-mapper")
            .map(context.getEnvironment()::getProperty)
            .anyMatch("jackson2"::equalsIgnoreCase);
    ClassLoader loader = context.getClassLoader();
    return (prefers2 ? Stream.of(JACKSON_2, JACKSON_3) : Stream.of(JACKSON_3, JACKSON_2))
        .filter(name -> ClassUtils.isPresent(name, loader))
        .map(name -> context.getBeanProvider(ClassUtils.resolveClassName(name, loader)))
        .<Object>map(ObjectProvider::getIfUnique)
        .filter(Objects::nonNull)
        .findFirst();
  }
}
