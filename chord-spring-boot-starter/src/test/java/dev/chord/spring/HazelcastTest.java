package dev.chord.spring;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.config.Config;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.chord.spi.Store;
import dev.chord.store.hazelcast.HazelcastStore;
import dev.chord.testbed.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;

class HazelcastTest {
  private static final String HOOK = "hazelcast.shutdownhook.enabled";

  @Test
  void usesTheMemberThatBootStartsFromAFile(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("hazelcast.yaml"),
            """
        hazelcast:
          cluster-name: %s
          properties:
            hazelcast.phone.home.enabled: false
            hazelcast.socket.bind.any: false
          network:
            port: {port: %d, auto-increment: false}
            interfaces: {enabled: true, interfaces: [127.0.0.1]}
            join:
              auto-detection: {enabled: false}
              multicast: {enabled: false}
        """
                .formatted(UUID.randomUUID(), Ports.free()));
    try (App app =
        App.plain(
            List.of(),
            "chord.store=hazelcast:",
            "chord.hazelcast.namespace=game",
            "spring.hazelcast.config=" + file.toUri())) {
      HazelcastInstance member = app.context.getBean(HazelcastInstance.class);
      app.chord().set("a", Map.of());
      assertThat(Hazelcast.getAllHazelcastInstances()).hasSize(1);
      assertThat(member.getConfig().getProperty(HOOK)).isEqualTo("false");
      try (Store store = HazelcastStore.using(member).namespace("game").open()) {
        assertThat(store.scan("")).toIterable().containsExactly("a");
      }

      App.runner("chord.store=hazelcast:?namespace=game")
          .withBean(HazelcastInstance.class, () -> member)
          .run(
              context ->
                  assertThat(context)
                      .getFailure()
                      .hasMessageContaining("beside the application's"));
    }
    assertThat(Hazelcast.getAllHazelcastInstances()).isEmpty();
  }

  @Test
  void withoutAnInstanceTheOnlyMemberIsChords() {
    try (App app = App.plain(List.of(), "chord.store=hazelcast:")) {
      app.chord().set("a", Map.of());
      assertThat(app.context.getBeansOfType(HazelcastInstance.class)).isEmpty();
      assertThat(Hazelcast.getAllHazelcastInstances()).hasSize(1);
    }
    assertThat(Hazelcast.getAllHazelcastInstances()).isEmpty();
  }

  @Test
  void aConfigBeanLosesItsHookUnlessItAsksForOne() {
    App.runner("chord.store=hazelcast:")
        .withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    new LazyInitializationBeanFactoryPostProcessor()))
        .withBean("plain", Config.class, () -> new Config())
        .withBean("asking", Config.class, () -> new Config().setProperty(HOOK, "true"))
        .run(
            context -> {
              assertThat(context.getBean("plain", Config.class).getProperty(HOOK))
                  .isEqualTo("false");
              assertThat(context.getBean("asking", Config.class).getProperty(HOOK))
                  .isEqualTo("true");
            });
  }
}
