package tour;

import static common.Checks.check;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.web.Access;
import dev.chord.web.AccessPolicy;
import dev.chord.web.Call;
import dev.chord.web.ChordEndpoint;
import dev.chord.web.ChordEndpointBuilder;
import dev.chord.web.Command;
import dev.chord.web.RefusedException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.WebSocket;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.websocket.jakarta.server.config.JakartaWebSocketServletContainerInitializer;
import org.eclipse.jetty.server.Server;

/** Mounts the endpoint in Jetty from a named module, and uses it over HTTP and the socket. */
public class WebTour {
  public static void main(String[] args) throws Exception {
    AccessPolicy policy =
        (user, id) ->
            Access.read().view("public", data -> Map.of("left", data.get("left"))).commands("take");
    Command take =
        (Call call) -> {
          if (call.data().get("left").equals(0)) {
            throw new RefusedException("Sold out");
          }
          return Edit.increment("/left", -1);
        };
    Server jetty = new Server(new InetSocketAddress("127.0.0.1", 0));
    try (Chord chord = Chord.open()) {
      ChordEndpointBuilder builder = ChordEndpoint.builder(chord, policy).command("take", take);
      try (ChordEndpoint endpoint = builder.build()) {
        ServletContextHandler site = new ServletContextHandler();
        JakartaWebSocketServletContainerInitializer.configure(site, null);
        site.addServletContainerInitializer((types, context) -> endpoint.mount(context, "/chord"));
        jetty.setHandler(site);
        jetty.start();
        chord.set("shop", Map.of("left", 1, "cost", 3));
        visit(jetty.getURI().getAuthority() + "/chord");
      }
    } finally {
      jetty.stop();
    }
    System.out.println("The tour is complete");
  }

  private static void visit(String address) throws Exception {
    HttpClient http = HttpClient.newHttpClient();
    HttpRequest take =
        HttpRequest.newBuilder(URI.create("http://" + address + "/commands/take/shop"))
            .POST(HttpRequest.BodyPublishers.noBody())
            .build();
    check(http.send(take, BodyHandlers.ofString()).statusCode() == 204);
    check(http.send(take, BodyHandlers.ofString()).body().contains("Sold out"));

    CompletableFuture<String> full = new CompletableFuture<>();
    WebSocket.Listener listener =
        new WebSocket.Listener() {
          @Override
          public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
            if (text.toString().contains("\"full\"")) {
              full.complete(text.toString());
            }
            socket.request(1);
            return null;
          }
        };
    http.newWebSocketBuilder()
        .subprotocols("chord.v1")
        .buildAsync(URI.create("ws://" + address + "/socket"), listener)
        .join()
        .sendText("{\"op\":\"subscribe\",\"id\":1,\"context\":\"shop\"}", true);
    check(full.get(1, MINUTES).endsWith("{\"left\":0}]]"));
  }
}
