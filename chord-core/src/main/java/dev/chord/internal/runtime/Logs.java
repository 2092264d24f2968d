package dev.chord.internal.runtime;

import dev.chord.api.StoreException;
import java.lang.System.Logger.Level;

/** Chord's log. It shows no passwords and no context data. */
public final class Logs {
  private static final System.Logger LOGGER = System.getLogger("dev.chord");

  private Logs() {}

  public static void debug(String message, Throwable cause) {
    log(Level.DEBUG, message, cause);
  }

  public static void warn(String message) {
    LOGGER.log(Level.WARNING, message);
  }

  public static void warn(String message, Throwable cause) {
    log(Level.WARNING, message, cause);
  }

  /** Only a store's message is known to be free of data; of others, the type and place are told. */
  private static void log(Level level, String message, Throwable cause) {
    if (!LOGGER.isLoggable(level)) {
      return;
    }
    if (cause instanceof StoreException) {
      LOGGER.log(level, message + ": " + cause.getMessage());
    } else {
      Throwable bare = new Throwable(cause.getClass().getName());
      bare.setStackTrace(cause.getStackTrace());
      LOGGER.log(level, message, bare);
    }
  }
}
