package dev.chord.internal.web.servlet;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.chord.internal.web.live.Caller;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import jakarta.servlet.http.HttpSessionBindingEvent;
import jakarta.servlet.http.HttpSessionBindingListener;
import java.io.Serializable;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Tells a connection that the HTTP session in which it was opened has ended. */
final class SessionWatch {
  private static final String ATTRIBUTE = "dev.chord.web.session";

  /** By the marker's id, as a container that stores its sessions unbinds a copy of the marker. */
  private static final LoadingCache<String, AtomicBoolean> ENDED =
      Caffeine.newBuilder().weakValues().build(id -> new AtomicBoolean());

  /** Sessions outlive a release, so this class keeps its name and fields. */
  private record Marker(String id) implements HttpSessionBindingListener, Serializable {
    @Override
    public void valueUnbound(HttpSessionBindingEvent event) {
      ENDED.get(id).set(true);
    }
  }

  private final HttpSession session;
  private final AtomicBoolean ended;
  private final long timeoutMillis;
  private final AtomicLong lastUsed;

  private SessionWatch(HttpSession session) {
    this.session = session;
    timeoutMillis = session.getMaxInactiveInterval() * 1000L;
    lastUsed = SessionUse.follow(session);
    synchronized (ENDED) {
      // A marker that has ended was copied here from another session.
      if (session.getAttribute(ATTRIBUTE) instanceof Marker known && !ENDED.get(known.id()).get()) {
        ended = ENDED.get(known.id());
      } else {
        Marker marker = new Marker(UUID.randomUUID().toString());
        ended = ENDED.get(marker.id());
        session.setAttribute(ATTRIBUTE, marker);
      }
    }
    // This throws if the session ended before the flag was held.
    var unused = session.getCreationTime();
  }

  static Caller callerOf(HttpServletRequest request) {
    HttpSession session = request.getSession(false);
    try {
      return new Caller(
          request.getUserPrincipal(),
          session == null ? () -> false : new SessionWatch(session)::hasEnded);
    } catch (IllegalStateException justInvalidated) {
      return new Caller(null, () -> true);
    }
  }

  /** Containers look for expired sessions only every few minutes, and some stores never tell. */
  private boolean hasEnded() {
    if (isIdleTooLong()) {
      try {
        lastUsed.accumulateAndGet(session.getLastAccessedTime(), Math::max);
      } catch (IllegalStateException gone) {
        return true;
      }
    }
    return ended.get() || isIdleTooLong();
  }

  private boolean isIdleTooLong() {
    return timeoutMillis > 0 && System.currentTimeMillis() - lastUsed.get() > timeoutMillis;
  }
}
