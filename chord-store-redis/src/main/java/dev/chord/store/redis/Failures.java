package dev.chord.store.redis;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import java.security.cert.CertificateException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;

/** Turns what Redis and Lettuce report into exceptions that name the cause, and no secret. */
final class Failures {
  // Redis 6 puts the script's position before the code of an error that arises in a script.
  private static final Pattern TEMPORARY =
      Pattern.compile(
          "(^|[ -])(LOADING|BUSY|TRYAGAIN|CLUSTERDOWN|MASTERDOWN|NOREPLICAS) |while the cluster is down");
  private static final Pattern READ_ONLY = Pattern.compile("(^|[ -])READONLY ");
  private static final Pattern FULL = Pattern.compile("(^|[ -])OOM ");
  private static final Pattern CREDENTIALS =
      Pattern.compile("WRONGPASS|NOAUTH|invalid password|without any password configured");
  private static final Pattern SETTINGS =
      Pattern.compile("NOPERM|DB index is out of range|SELECT is not allowed|^DENIED ");
  private static final int MOST_CAUSES = 32;

  private Failures() {}

  /** Returns whether the error says that the server is not the master. */
  static boolean isReadOnly(String error) {
    return READ_ONLY.matcher(error).find();
  }

  /** Returns whether the failure is that the Redis user lacks a permission. */
  static boolean isDenial(RuntimeException failure) {
    return String.valueOf(failure.getMessage()).contains("NOPERM");
  }

  /** For a cluster node that was taken for a server with all keys. */
  static StoreException ofClusterNode(String server) {
    return new StoreException(
        server + " is part of a cluster: use a redis-cluster:// URI, or a RedisClusterClient");
  }

  /** For an error reply. */
  static StoreException ofRefusal(String server, String error) {
    String text = withoutArguments(error);
    if (TEMPORARY.matcher(text).find() || isReadOnly(text)) {
      return new StoreUnavailableException(server + " cannot serve the request now: " + text);
    }
    if (FULL.matcher(text).find()) {
      return new StoreException(
          server + " is out of memory: raise its maxmemory, or delete contexts");
    }
    if (CREDENTIALS.matcher(text).find()) {
      return refusedCredentials(server);
    }
    if (text.startsWith("MOVED ") || text.startsWith("ASK ") || text.startsWith("CROSSSLOT ")) {
      return ofClusterNode(server);
    }
    return new StoreException(server + " refused the request: " + text);
  }

  /** For a request that got no reply. */
  static StoreUnavailableException ofNoReply(String server, Throwable cause) {
    if (cause instanceof InterruptedException) {
      return new StoreUnavailableException("Interrupted while waiting for " + server, cause);
    }
    return cause instanceof TimeoutException
        ? new StoreUnavailableException(server + " did not answer in time")
        : new StoreUnavailableException("Lost the connection to " + server, cause);
  }

  /** For a failed attempt to connect. */
  static StoreException ofConnecting(String server, Throwable failure) {
    List<Throwable> causes = new ArrayList<>();
    collect(failure, causes);
    String reason = "no answer in time";
    boolean quotesArguments = false;
    for (Throwable cause : causes) {
      String message = cause.getMessage();
      if (message == null) {
        continue;
      }
      reason = withoutArguments(message);
      quotesArguments |= !reason.equals(message);
      if (cause instanceof StoreUnavailableException) {
        return new StoreUnavailableException(reason, cause);
      }
      if (cause instanceof StoreException) {
        return new StoreException(reason, cause);
      }
      if (cause instanceof CertificateException) {
        return new StoreException(
            "The TLS certificate of " + server + " is not accepted: " + reason, failure);
      }
      if (cause instanceof IllegalStateException && reason.contains("epoll")) {
        return new StoreException(
            "Lettuce reaches a Unix socket only with a native transport: add"
                + " io.netty:netty-transport-native-epoll on Linux, or -kqueue on macOS, with"
                + " your platform's classifier",
            failure);
      }
      if (CREDENTIALS.matcher(reason).find()) {
        return refusedCredentials(server);
      }
    }
    String message = "Cannot connect to " + server + ": " + reason;
    Throwable cause = quotesArguments ? null : failure;
    return SETTINGS.matcher(reason).find() || causes.stream().anyMatch(Failures::isMisuse)
        ? new StoreException(message, cause)
        : new StoreUnavailableException(message, cause);
  }

  /** Lettuce's way to say that a client has no URI, or cannot read its key files. */
  private static boolean isMisuse(Throwable cause) {
    return cause instanceof IllegalArgumentException;
  }

  private static StoreException refusedCredentials(String server) {
    return new StoreException(
        "Authentication failed: " + server + " did not accept the user name and password");
  }

  /** Lists a failure and all behind it, with its deepest cause last. */
  private static void collect(Throwable failure, List<Throwable> into) {
    if (into.size() < MOST_CAUSES) {
      into.add(failure);
      for (Throwable other : failure.getSuppressed()) {
        collect(other, into);
      }
      if (failure.getCause() != null) {
        collect(failure.getCause(), into);
      }
    }
  }

  /** Redis quotes the arguments of a command that it does not know: passwords, or context data. */
  private static String withoutArguments(String error) {
    int quote = error.indexOf(", with args beginning with");
    return quote < 0 ? error : error.substring(0, quote);
  }
}
