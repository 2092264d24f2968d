package dev.chord.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;

/** As much of a Docker engine's API as starting one container takes, on loopback. */
final class MockEngine implements AutoCloseable {
  enum Kind {
    /** Its container is a local Redis on the port that was asked for. */
    WORKING,
    /** It has no image, and can pull none. */
    NO_IMAGE,
    /** It refuses to start the container. */
    NO_START,
    /** Its container runs, but on no port of this machine. */
    REMOTE
  }

  /** Each request's method and path, without the API's version. */
  final List<String> requests = new CopyOnWriteArrayList<>();

  private final Kind kind;
  private final HttpServer server = HttpServer.create(Ports.address(0), 0);
  private volatile int port;
  private volatile RedisProcess redis;

  MockEngine(Kind kind) throws IOException {
    this.kind = kind;
    server.createContext("/", this::answer);
    server.start();
  }

  String host() {
    return "tcp://" + Ports.LOOPBACK + ":" + server.getAddress().getPort();
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath().replaceFirst("^/v[\\d.]+", "");
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    requests.add(exchange.getRequestMethod() + " " + path);
    if (path.startsWith("/images/") && !path.equals("/images/json")) {
      if (kind == Kind.NO_IMAGE) {
        reply(exchange, 404, "{'message':'no such image'}");
      } else {
        reply(exchange, 200, "{'Id':'image','Created':'2026-01-01T00:00:00Z'}");
      }
      return;
    }
    switch (path) {
      case "/info", "/version" ->
          reply(
              exchange, 200, "{'OSType':'linux','MemTotal':1,'Version':'28','ApiVersion':'1.44'}");
      case "/images/json", "/containers/json", "/networks" -> reply(exchange, 200, "[]");
      case "/containers/create" -> {
        var asked = Pattern.compile("\"HostPort\":\"(\\d+)\"").matcher(body).results();
        port = Integer.parseInt(asked.findFirst().orElseThrow().group(1));
        reply(exchange, 201, "{'Id':'box'}");
      }
      case "/containers/box/start" -> start(exchange);
      case "/containers/box/json" ->
          reply(
              exchange,
              200,
              """
              {'Id':'box', 'Name':'box', 'Config':{'ExposedPorts':{'6379/tcp':{}}},
               'State':{'Running':true, 'Status':'running', 'StartedAt':'2026-01-01T00:00:00Z'},
               'NetworkSettings':{'Ports':{'6379/tcp':[{'HostPort':'%d'}]}}}
              """
                  .formatted(port));
      default -> reply(exchange, 200, "");
    }
  }

  private void start(HttpExchange exchange) throws IOException {
    if (kind == Kind.NO_START) {
      reply(exchange, 500, "{'message':'no space left'}");
      return;
    }
    if (kind == Kind.WORKING) {
      redis = RedisProcess.launch(port, List.of(), List.of());
    }
    reply(exchange, 200, "");
  }

  private static void reply(HttpExchange exchange, int status, String json) throws IOException {
    byte[] bytes = json.replace('\'', '"').getBytes(UTF_8);
    try (exchange) {
      exchange.getResponseHeaders().set("Content-Type", "application/json");
      exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
      exchange.getResponseBody().write(bytes);
    }
  }

  @Override
  public void close() {
    server.stop(0);
    if (redis != null) {
      redis.close();
    }
  }
}
