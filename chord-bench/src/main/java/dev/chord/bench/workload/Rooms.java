package dev.chord.bench.workload;

import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Versioned documents, kept by Chord or in the usual way. A write replies with its changes. The
 * last {@link #HISTORY} of them are kept for clients that are behind. Thread-safe.
 */
public interface Rooms {
  /** Chord's default. */
  int HISTORY = 100;

  /** Puts a document at a version, with no history. It prepares a benchmark. */
  void seed(String id, Map<String, Object> data, long version);

  /** Replaces a document that exists. */
  Reply set(String id, Map<String, Object> data);

  /** Merges changes in, deeply. */
  Reply update(String id, Map<String, Object> changes);

  /** Replaces the value at a JSON Pointer by another. */
  Reply put(String id, String path, Object value);

  /** Appends to the list at a JSON Pointer. */
  Reply append(String id, String list, Object element);

  /** Cuts a list of a known length short, as one version. It prepares a benchmark. */
  void truncate(String id, String list, int length, int newLength);

  Reply get(String id);

  Reply sync(String id, long version);

  /** Returns the JSON text that brings a client up to date, and fails unless that is by changes. */
  String changesAsJson(String id, long version);

  /** Returns the document's queue, which the shared pool serves. */
  Queue queue(String id);

  /**
   * Delivers the state and then each change, in order, and never on the writer's thread.
   *
   * @return what ends the subscription
   */
  Runnable subscribe(String id, Consumer<Reply> listener);

  /** Makes one document's writes one at a time. Reads do not wait for them. */
  interface Queue {
    void set(Map<String, Object> data, Callback callback);

    void update(Map<String, Object> changes, Callback callback);

    Reply sync(long version);
  }

  /** Learns how an action ended. */
  interface Callback {
    void done(Reply reply);

    void failed(Throwable cause);

    /** Runs an action on this thread, and reports its end. */
    default void run(Supplier<Reply> action) {
      try {
        done(action.get());
      } catch (Throwable e) {
        failed(e);
      }
    }
  }
}
