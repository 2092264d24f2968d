package dev.chord.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.internal.runtime.Logs;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.format.FormatterRegistry;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Revisions as parameters, and Chord's exceptions as problem details, in Spring MVC. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(WebMvcConfigurer.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
final class MvcConfiguration implements WebMvcConfigurer {
  @Override
  public void addFormatters(FormatterRegistry registry) {
    registry.addConverter(new RevisionConverter());
  }

  /** Having no order, it is asked after the application's handlers. */
  @Bean
  HandlerExceptionResolver chordExceptionResolver() {
    return (request, response, handler, failure) ->
        response.isCommitted()
            ? null
            : ProblemAnswer.to(failure).map(answer -> send(answer, response)).orElse(null);
  }

  private static ModelAndView send(ProblemAnswer answer, HttpServletResponse response) {
    response.setStatus(answer.status());
    answer.headers().forEach(response::setHeader);
    try {
      response.getOutputStream().write(answer.body().getBytes(UTF_8));
    } catch (IOException e) {
      Logs.debug("A client left before it got a problem", e);
    }
    return new ModelAndView();
  }
}
