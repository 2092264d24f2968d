package dev.chord.web;

import jakarta.servlet.Filter;
import jakarta.servlet.ServletContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.security.Principal;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * An application with the endpoint at /chord. A request's user is its header User, or else the one
 * that /login put into its session. The header Timeout gives it that many milliseconds.
 */
final class Site {
  static final Duration PATIENCE = Duration.ofSeconds(60);
  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final ChordEndpoint endpoint;
  final int port;
  volatile Consumer<HttpServletResponse> afterServlet = response -> {};
  private final AutoCloseable stopper;

  Site(Container container, ChordEndpoint endpoint) throws Exception {
    this.endpoint = endpoint;
    Container.Running running = container.start((classes, context) -> install(context));
    port = running.port();
    stopper = running.stopper();
  }

  private void install(ServletContext context) {
    Filter login =
        (plain, response, chain) -> {
          HttpServletRequest request = (HttpServletRequest) plain;
          switch (request.getRequestURI()) {
            case "/login" -> {
              request.getSession().setAttribute("user", request.getHeader("User"));
              request.getSession().setMaxInactiveInterval(request.getIntHeader("Seconds"));
            }
            case "/logout" -> request.getSession().invalidate();
            case "/renew" -> renewSession(request);
            default -> {
              chain.doFilter(withUser(request), response);
              if (request.getHeader("Timeout") != null) {
                request.getAsyncContext().setTimeout(request.getIntHeader("Timeout"));
              }
              afterServlet.accept((HttpServletResponse) response);
            }
          }
        };
    var filter = context.addFilter("login", login);
    filter.setAsyncSupported(true);
    filter.addMappingForUrlPatterns(null, false, "/*");
    endpoint.mount(context, "/chord");
  }

  /** Moves the attributes to a new session, as some guards against session fixation do. */
  private static void renewSession(HttpServletRequest request) {
    HttpSession old = request.getSession();
    Map<String, Object> attributes = new HashMap<>();
    old.getAttributeNames()
        .asIterator()
        .forEachRemaining(name -> attributes.put(name, old.getAttribute(name)));
    old.invalidate();
    attributes.forEach(request.getSession()::setAttribute);
  }

  private static HttpServletRequest withUser(HttpServletRequest request) {
    HttpSession session = request.getSession(false);
    String name =
        session == null ? request.getHeader("User") : (String) session.getAttribute("user");
    return new HttpServletRequestWrapper(request) {
      @Override
      public Principal getUserPrincipal() {
        return name == null ? null : () -> name;
      }
    };
  }

  /** Logs in, and returns the cookie. */
  String login(String user, int seconds) throws Exception {
    return cookie(send("POST", "/login", null, "User", user, "Seconds", String.valueOf(seconds)));
  }

  static String cookie(HttpResponse<?> answer) {
    return answer.headers().firstValue("Set-Cookie").orElseThrow().split(";", -1)[0];
  }

  HttpResponse<String> get(String path, String... headers) throws Exception {
    return send("GET", path, null, headers);
  }

  /** Sends a body in which ' stands for ". */
  HttpResponse<String> send(String method, String path, String body, String... headers)
      throws Exception {
    BodyPublisher publisher =
        body == null ? BodyPublishers.noBody() : BodyPublishers.ofString(body.replace('\'', '"'));
    return HTTP.send(
        request(path, headers).method(method, publisher).build(), BodyHandlers.ofString());
  }

  HttpRequest.Builder request(String path, String... headers) {
    var request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    return (headers.length == 0 ? request : request.headers(headers)).timeout(PATIENCE);
  }

  void stop() throws Exception {
    endpoint.close();
    stopper.close();
  }
}
