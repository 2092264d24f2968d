package dev.chord.web;

import jakarta.servlet.ServletContainerInitializer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.websocket.server.WsSci;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.websocket.jakarta.server.config.JakartaWebSocketServletContainerInitializer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;

/** The real servlet containers, on loopback. */
public enum Container {
  JETTY {
    @Override
    public Running start(ServletContainerInitializer application) throws Exception {
      Server server = new Server();
      ServerConnector connector = new ServerConnector(server);
      connector.setHost("127.0.0.1");
      connector.setAcceptQueueSize(BACKLOG);
      server.addConnector(connector);
      ServletContextHandler context = new ServletContextHandler(ServletContextHandler.SESSIONS);
      JakartaWebSocketServletContainerInitializer.configure(context, null);
      context.addServletContainerInitializer(application);
      server.setHandler(context);
      server.start();
      return new Running(connector.getLocalPort(), server::stop);
    }
  },

  TOMCAT {
    @Override
    public Running start(ServletContainerInitializer application) throws Exception {
      TOMCAT_LOG.setLevel(Level.SEVERE);
      Tomcat tomcat = new Tomcat();
      tomcat.setBaseDir(Files.createDirectories(Path.of("target/tomcat")).toRealPath().toString());
      tomcat.setPort(0);
      tomcat.getConnector().setProperty("address", "127.0.0.1");
      tomcat.getConnector().setProperty("acceptCount", String.valueOf(BACKLOG));
      tomcat.getConnector().setProperty("maxConnections", "-1");
      Context context = tomcat.addContext("", null);
      Tomcat.addServlet(context, "default", "org.apache.catalina.servlets.DefaultServlet")
          .addMapping("/");
      context.addServletContainerInitializer(new WsSci(), null);
      context.addServletContainerInitializer(application, null);
      tomcat.start();
      return new Running(
          tomcat.getConnector().getLocalPort(),
          () -> {
            tomcat.stop();
            tomcat.destroy();
          });
    }
  };

  private static final Logger TOMCAT_LOG = Logger.getLogger("org.apache");
  private static final int BACKLOG = 4096;

  public record Running(int port, AutoCloseable stopper) {}

  public abstract Running start(ServletContainerInitializer application) throws Exception;
}
