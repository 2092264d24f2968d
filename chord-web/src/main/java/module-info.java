import org.jspecify.annotations.NullMarked;

/** Chord over HTTP, server-sent events and WebSocket: see {@link dev.chord.web.ChordEndpoint}. */
@NullMarked
module dev.chord.web {
  requires transitive dev.chord.core;
  requires transitive jakarta.servlet;
  requires com.github.benmanes.caffeine;
  requires jakarta.websocket;
  requires static org.eclipse.jetty.websocket.core.common;

  exports dev.chord.web;
}
