package dev.chord.browser;

import dev.chord.testbed.Ports;
import jakarta.servlet.ServletContext;
import java.util.function.Consumer;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.websocket.jakarta.server.config.JakartaWebSocketServletContainerInitializer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.component.LifeCycle;

/** An application on Jetty in this JVM, which mounts an endpoint at /chord. */
final class Site implements AutoCloseable {
  final int port = Ports.free();
  private final Server server = new Server(Ports.address(port));

  Site(Consumer<ServletContext> application) {
    ServletContextHandler handler = new ServletContextHandler();
    JakartaWebSocketServletContainerInitializer.configure(handler, null);
    handler.addServletContainerInitializer((classes, context) -> application.accept(context));
    server.setHandler(handler);
    LifeCycle.start(server);
  }

  @Override
  public void close() {
    LifeCycle.stop(server);
  }
}
