package dev.chord.internal.web.servlet;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Notes when the watched sessions last had a request. A session itself may not tell: Jetty's names
 * the request before the last, or throws once it has left the cache. This goes by the id alone,
 * since asking for the session would load it and keep it alive.
 */
public final class SessionUse implements ServletRequestListener {
  private static final LoadingCache<String, AtomicLong> TIMES =
      Caffeine.newBuilder().weakValues().build(id -> new AtomicLong());

  /** Returns the time of the last request, which is kept up to date for as long as it is held. */
  static AtomicLong follow(HttpSession session) {
    AtomicLong time = TIMES.get(withoutNode(session.getId()));
    time.set(System.currentTimeMillis());
    return time;
  }

  @Override
  public void requestInitialized(ServletRequestEvent event) {
    String id =
        event.getServletRequest() instanceof HttpServletRequest request
            ? request.getRequestedSessionId()
            : null;
    AtomicLong time = id == null ? null : TIMES.getIfPresent(withoutNode(id));
    if (time != null) {
      time.set(System.currentTimeMillis());
    }
  }

  /** A cookie can have the server's name after the id. */
  private static String withoutNode(String id) {
    int dot = id.indexOf('.');
    return dot < 0 ? id : id.substring(0, dot);
  }
}
