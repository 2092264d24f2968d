package dev.chord.spring;

import dev.chord.Chord;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;

/** A running application. Like all tests here, it names no class that only one Boot line has. */
final class App implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  final ConfigurableApplicationContext context;
  final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .cookieHandler(new CookieManager())
          .build();

  @EnableAutoConfiguration
  static class Defaults {}

  static class OpenServlet {
    @Bean
    SecurityFilterChain open(HttpSecurity http) throws Exception {
      return http.csrf(csrf -> csrf.disable()).build();
    }
  }

  static class OpenReactive {
    @Bean
    SecurityWebFilterChain open(ServerHttpSecurity http) {
      return http.csrf(csrf -> csrf.disable()).build();
    }
  }

  App(WebApplicationType type, List<Class<?>> sources, String... properties) {
    context =
        new SpringApplicationBuilder(sources.toArray(Class<?>[]::new))
            .sources(Defaults.class)
            .web(type)
            .properties(
                "chord.store=memory:",
                "server.address=127.0.0.1",
                "server.port=0",
                "spring.main.banner-mode=off",
                "spring.data.redis.repositories.enabled=false",
                "management.health.redis.enabled=false")
            .properties(properties)
            .run();
  }

  static App plain(List<Class<?>> sources, String... properties) {
    return new App(WebApplicationType.NONE, sources, properties);
  }

  /** Returns a runner with Chord's auto-configuration alone, which starts much faster. */
  static ApplicationContextRunner runner(String... properties) {
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(ChordAutoConfiguration.class))
        .withPropertyValues("chord.store=memory:")
        .withPropertyValues(properties);
  }

  Chord chord() {
    return context.getBean(Chord.class);
  }

  URI uri(String scheme, String path) {
    String port = context.getEnvironment().getProperty("local.server.port");
    return URI.create(scheme + "://127.0.0.1:" + port + path);
  }

  HttpResponse<String> get(String path, String... headers) {
    return send("GET", path, "", headers);
  }

  HttpResponse<String> send(String method, String path, String body, String... headers) {
    HttpRequest.Builder request =
        request(path, headers)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    return http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
  }

  /** Opens a stream, and returns its ids and data, without the optional space after the colon. */
  Iterator<String> events(String path, String... headers) {
    return http.sendAsync(request(path, headers).build(), HttpResponse.BodyHandlers.ofLines())
        .join()
        .body()
        .filter(line -> line.matches("(id|data):.*"))
        .map(line -> line.replaceFirst("^(\\w+:) ", "$1"))
        .iterator();
  }

  private HttpRequest.Builder request(String path, String... headers) {
    HttpRequest.Builder request = HttpRequest.newBuilder(uri("http", path)).timeout(PATIENCE);
    return headers.length == 0 ? request : request.headers(headers);
  }

  @Override
  public void close() {
    context.close();
  }
}
