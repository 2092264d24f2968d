package dev.chord.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.format.FormatterRegistry;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.server.WebExceptionHandler;
import reactor.core.publisher.Mono;

/** Revisions as parameters, and Chord's exceptions as problem details, in WebFlux. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(WebFluxConfigurer.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
final class WebFluxConfiguration implements WebFluxConfigurer {
  @Override
  public void addFormatters(FormatterRegistry registry) {
    registry.addConverter(new RevisionConverter());
  }

  /** The order is that of Boot's error page: after an application's handler, and before Boot's. */
  @Bean
  @Order(-1)
  WebExceptionHandler chordExceptionHandler() {
    return (exchange, failure) ->
        exchange.getResponse().isCommitted()
            ? Mono.error(failure)
            : ProblemAnswer.to(failure)
                .map(answer -> send(answer, exchange.getResponse()))
                .orElseGet(() -> Mono.error(failure));
  }

  private static Mono<Void> send(ProblemAnswer answer, ServerHttpResponse response) {
    response.setRawStatusCode(answer.status());
    answer.headers().forEach(response.getHeaders()::set);
    byte[] body = answer.body().getBytes(UTF_8);
    return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
  }
}
