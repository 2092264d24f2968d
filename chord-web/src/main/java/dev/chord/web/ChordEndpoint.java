package dev.chord.web;

import dev.chord.Chord;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.servlet.ChordServlet;
import dev.chord.internal.web.servlet.SessionUse;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletRegistration;
import java.util.Objects;
import java.util.Set;

/**
 * Serves a {@link Chord}'s contexts over HTTP, server-sent events and WebSocket, in the
 * application's Servlet 6 container and behind its filters. Thread-safe.
 *
 * <pre>{@code
 * ChordEndpoint.builder(chord, (user, id) -> user == null ? Access.read() : Access.readWrite())
 *     .build()
 *     .mount(servletContext, "/chord");
 * }</pre>
 */
public final class ChordEndpoint implements AutoCloseable {
  private final Hub hub;
  private final Set<String> origins;

  ChordEndpoint(Hub hub, Set<String> origins) {
    this.hub = hub;
    this.origins = origins;
  }

  /** Returns a builder for an endpoint that allows what the policy does. */
  public static ChordEndpointBuilder builder(Chord chord, AccessPolicy policy) {
    return new ChordEndpointBuilder(
        Objects.requireNonNull(chord, "chord"), Objects.requireNonNull(policy, "policy"));
  }

  /**
   * Adds the endpoint's servlet under a path such as {@code /chord}. Call it while the container
   * starts, as from a {@code ServletContextListener}. The container closes the endpoint when it
   * stops.
   *
   * @throws InvalidInputException if the path is malformed or taken
   */
  public void mount(ServletContext context, String path) {
    if (!path.matches("(/[^/*]+)+")) {
      throw new InvalidInputException(
          "The endpoint's path must look like '/chord', not " + Values.quote(path));
    }
    ServletRegistration.Dynamic servlet =
        context.addServlet("chord:" + path, new ChordServlet(hub, origins));
    if (servlet == null || !servlet.addMapping(path + "/*").isEmpty()) {
      throw new InvalidInputException("Another servlet has the path " + Values.quote(path));
    }
    servlet.setAsyncSupported(true);
    servlet.setLoadOnStartup(1);
    context.addListener(new SessionUse());
  }

  /**
   * Has the policy asked again about the open subscriptions and presence of the user with this
   * principal's name, on this server. Each then goes on, changes its view, or ends. Nothing that is
   * written after this call reaches the user under the old access.
   */
  public void recheck(String userName) {
    hub.recheck(userName);
  }

  /**
   * Ends the sockets and streams of the user with this principal's name, on this server, as a
   * log-out does. Clients that are still logged in reconnect.
   */
  public void disconnect(String userName) {
    hub.disconnect(userName);
  }

  /**
   * Refuses new requests, gives writes under way up to five seconds to be answered, and tells all
   * clients to reconnect. Call it before closing the {@code Chord}, which it leaves open. A second
   * call does nothing.
   */
  @Override
  public void close() {
    hub.close();
  }
}
