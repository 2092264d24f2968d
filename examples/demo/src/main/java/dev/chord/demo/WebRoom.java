package dev.chord.demo;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.web.Access;
import dev.chord.web.Call;
import dev.chord.web.ChordEndpoint;
import dev.chord.web.RefusedException;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.ee10.servlet.DefaultServlet;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.websocket.jakarta.server.config.JakartaWebSocketServletContainerInitializer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.resource.ResourceFactory;

/** Serves the room's page and Chord's endpoint on loopback, with embedded Jetty. */
final class WebRoom {
  private static final String HOST = "127.0.0.1";
  private static final int MESSAGES_KEPT = 200;

  private WebRoom() {}

  /** Returns when the JVM is told to stop. */
  static void serve(Chord chord, int port, PrintWriter out)
      throws IOException, InterruptedException {
    Access everything = Access.readWrite().commands("say").presence("/online");
    ChordEndpoint endpoint =
        ChordEndpoint.builder(chord, (user, id) -> everything).command("say", WebRoom::say).build();
    Server server = new Server();
    try (endpoint;
        ServerConnector connector = new ServerConnector(server)) {
      connector.setHost(HOST);
      connector.setPort(port);
      try {
        connector.open();
      } catch (IOException e) {
        throw new IOException(
            "Cannot listen on port " + port + "; choose another with --port: " + e.getCause(), e);
      }
      server.addConnector(connector);
      server.setHandler(site(endpoint));
      LifeCycle.start(server);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(endpoint, server, chord)));
      out.println("Open http://" + HOST + ":" + connector.getLocalPort() + "/ in two windows.");
      out.println("Anyone on this machine can read and write any context, at /chord.");
      out.println("Ctrl-C stops the server.");
      server.join();
    }
  }

  private static void stop(ChordEndpoint endpoint, Server server, Chord chord) {
    endpoint.close();
    chord.close();
    LifeCycle.stop(server);
  }

  private static ServletContextHandler site(ChordEndpoint endpoint) {
    ServletContextHandler site = new ServletContextHandler();
    // A foreign page whose own name resolves to loopback would pass the check of origins.
    site.setVirtualHosts(List.of(HOST, "localhost"));
    site.setBaseResource(ResourceFactory.of(site).newClassLoaderResource("dev/chord/demo/page"));
    site.setWelcomeFiles(new String[] {"index.html"});
    site.addServlet(DefaultServlet.class, "/").setInitParameter("cacheControl", "no-cache");
    JakartaWebSocketServletContainerInitializer.configure(site, null);
    site.addServletContainerInitializer((classes, context) -> endpoint.mount(context, "/chord"));
    return site;
  }

  /** Adds a message, and drops the oldest past the number kept. */
  private static Edit say(Call call) {
    if (!(call.args().get("name") instanceof String name)
        || !(call.args().get("text") instanceof String text)) {
      throw new RefusedException("A message needs a name and a text");
    }
    Map<String, Object> message = Map.of("name", name, "text", text);
    if (!(call.data().get("messages") instanceof List<?> messages)) {
      return Edit.put("/messages", List.of(message)).orCreate();
    }
    Edit append = Edit.append("/messages", message);
    return messages.size() < MESSAGES_KEPT ? append : append.andThen(Edit.remove("/messages/0"));
  }
}
