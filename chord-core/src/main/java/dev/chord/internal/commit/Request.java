package dev.chord.internal.commit;

import dev.chord.api.ChordException;
import dev.chord.internal.state.Draft;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One caller's operation in a shared commit, with its own result or failure. Each attempt runs it
 * again, and the last run counts.
 */
public class Request<T> {
  private final Function<Draft, T> operation;
  private @Nullable T result;
  private @Nullable Throwable failure;
  private volatile boolean abandoned;

  public Request(Function<Draft, T> operation) {
    this.operation = operation;
  }

  public void run(Draft draft) {
    if (!abandoned) {
      try {
        result = operation.apply(draft);
        failure = null;
      } catch (Throwable e) {
        failure = e;
      }
    }
  }

  public void succeed(T value) {
    result = value;
    failure = null;
  }

  public void fail(Throwable cause) {
    failure = cause;
  }

  /** Leaves it out of any further attempt: its caller has stopped waiting. */
  void abandon() {
    abandoned = true;
  }

  public Function<Draft, T> operation() {
    return operation;
  }

  public @Nullable Throwable failure() {
    return failure;
  }

  /** Returns the result, or throws the failure. */
  @SuppressWarnings("NullAway") // Without a failure, it is whatever the operation returned.
  public T result() {
    if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    } else if (failure != null) {
      throw new ChordException("The function threw " + failure, failure);
    }
    return result;
  }
}
