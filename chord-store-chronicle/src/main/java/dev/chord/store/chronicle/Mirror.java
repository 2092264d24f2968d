package dev.chord.store.chronicle;

import org.jspecify.annotations.Nullable;

/** Repeats inserts and removals in a copy that is being made. Its failures fail only the copy. */
final class Mirror {
  private final Records copy;
  private boolean stopped;
  private @Nullable Throwable failure;

  Mirror(Records copy) {
    this.copy = copy;
  }

  /** Inserts a record, or removes it if the value is null. */
  synchronized void repeat(byte[] key, byte @Nullable [] value) {
    if (stopped || failure != null) {
      return;
    }
    try {
      if (value == null) {
        copy.remove(key);
      } else {
        copy.insert(key, value);
      }
    } catch (RuntimeException | Error e) {
      failure = e;
    }
  }

  /** Once this returns, no writer touches the copy. */
  synchronized void stop() {
    stopped = true;
  }

  /** Throws if the copy has missed a change. */
  synchronized void checkComplete() {
    if (failure != null) {
      throw new IllegalStateException("A write could not be repeated in the copy", failure);
    }
  }
}
