package dev.chord.store.redis;

import java.lang.System.Logger.Level;
import java.util.concurrent.atomic.AtomicBoolean;

/** A warning about Redis's settings, which is logged once however often its cause is met. */
final class OneTimeWarning {
  private static final System.Logger LOG = System.getLogger(RedisStore.class.getName());

  private final AtomicBoolean logged = new AtomicBoolean();

  void log(String message) {
    if (logged.compareAndSet(false, true)) {
      LOG.log(Level.WARNING, message);
    }
  }
}
