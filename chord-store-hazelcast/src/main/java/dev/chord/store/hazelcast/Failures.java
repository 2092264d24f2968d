package dev.chord.store.hazelcast;

import com.hazelcast.client.HazelcastClientOfflineException;
import com.hazelcast.config.InvalidConfigurationException;
import com.hazelcast.nio.serialization.HazelcastSerializationException;
import com.hazelcast.query.QueryException;
import com.hazelcast.splitbrainprotection.SplitBrainProtectionException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/** Turns what Hazelcast throws into Chord's exceptions. */
final class Failures {
  private Failures() {}

  static Throwable unwrap(Throwable thrown) {
    Throwable cause = thrown.getCause();
    boolean wraps = thrown instanceof ExecutionException || thrown instanceof CompletionException;
    return wraps && cause != null ? unwrap(cause) : thrown;
  }

  /** Returns whether the same call may well succeed in a moment. */
  static boolean isPassing(Throwable failure) {
    return !isLasting(failure)
        && !(failure instanceof SplitBrainProtectionException
            || failure instanceof InterruptedException
            || failure instanceof StoreException);
  }

  private static boolean isLasting(Throwable failure) {
    return failure instanceof HazelcastSerializationException
        || failure instanceof InvalidConfigurationException
        || (failure instanceof QueryException && !isCutShort(failure))
        || failure instanceof SecurityException
        || failure instanceof IllegalArgumentException
        || failure instanceof UnsupportedOperationException
        || failure instanceof Error;
  }

  /** A query that migrations kept from some partition differs only by its message. */
  private static boolean isCutShort(Throwable query) {
    return String.valueOf(query.getMessage()).startsWith("Query aborted");
  }

  /** Describes the failure of a call that has changed no context. */
  static StoreException certain(Throwable failure) {
    if (failure instanceof StoreException ours) {
      return ours;
    }
    return isLasting(failure)
        ? new StoreException(describe(failure), failure)
        : new StoreUnavailableException(describe(failure), failure);
  }

  static OutcomeUnknownException inDoubt(Throwable failure) {
    return new OutcomeUnknownException(describe(failure), failure);
  }

  private static String describe(Throwable failure) {
    if (failure instanceof TimeoutException) {
      return "Hazelcast did not answer in time";
    } else if (failure instanceof InterruptedException) {
      return "The wait for Hazelcast was interrupted";
    } else if (failure instanceof HazelcastClientOfflineException) {
      return "The Hazelcast client has no connection to its cluster";
    } else if (failure instanceof SplitBrainProtectionException) {
      return "Hazelcast's split-brain protection refused the call: " + failure.getMessage();
    }
    return "A call to Hazelcast failed: " + failure;
  }
}
