package dev.chord;

import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.api.TypeRef;
import dev.chord.internal.edit.Edits;
import dev.chord.internal.edit.PlannedEdit;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A write that has not been made yet, for {@link Chord#write}, a {@link Mailbox} or a {@link
 * Transaction}. It is atomic, and makes one version, or none if it changes nothing.
 *
 * <pre>{@code
 * chord.write("room", Edit.append("/messages", message)
 *     .andThen(Edit.increment("/unread", 1))
 *     .ifRevision(seen));
 * }</pre>
 *
 * <p>An edit is immutable and can be used again. It refers to the values it was given, which are
 * checked and copied each time that it is written. Paths are JSON Pointers; {@link Pointer} builds
 * one from users' text. A path that is malformed or does not fit the data, as by leading through a
 * number or a null, fails the write with {@link dev.chord.api.InvalidInputException}. Unless said
 * otherwise, an edit of a missing context fails with {@link
 * dev.chord.api.ContextNotFoundException}; see {@link #orCreate}.
 */
public sealed interface Edit permits PlannedEdit {

  /** Replaces the data with a map, record, POJO or {@code JsonNode}, or creates the context. */
  static Edit set(Object data) {
    return Edits.set(data);
  }

  /** Merges a map, record, POJO or {@code JsonNode} in, as {@link Chord#update} does. */
  static Edit update(Object changes) {
    return Edits.update(changes);
  }

  /** Applies an RFC 7396 merge patch, creating the context if it is missing. */
  static Edit mergePatch(String json) {
    return Edits.mergePatch(json);
  }

  /** Applies an RFC 6902 JSON Patch. */
  static Edit patch(String json) {
    return Edits.patch(json);
  }

  /** Maps the data as {@link Chord#compute} does, creating the context if it is missing. */
  static Edit compute(UnaryOperator<Map<String, @Nullable Object>> function) {
    return Edits.compute(function);
  }

  /**
   * Maps all the data as a record or POJO, as {@link #modify(String, Class, UnaryOperator)} does.
   */
  static <T> Edit modify(Class<T> type, UnaryOperator<T> function) {
    return modify("", type, function);
  }

  /**
   * Reads the value at a path as a type, and stores what a function makes of it. Stored fields that
   * the type does not know are kept, at any depth, as long as the object that has them is. The
   * function must not return null, and runs as that of {@link Chord#compute} does. If nothing or
   * null is at the path, the write fails with {@link dev.chord.api.KeyNotFoundException}.
   */
  static <T> Edit modify(String path, Class<T> type, UnaryOperator<T> function) {
    return Edits.modify(path, type, function);
  }

  /** Maps a value of a generic type, as {@link #modify(String, Class, UnaryOperator)} does. */
  static <T> Edit modify(String path, TypeRef<T> type, UnaryOperator<T> function) {
    return Edits.modify(path, type.type(), function);
  }

  /**
   * Sets the value at a path, making the objects on the way. In a list it replaces an element, or
   * appends one at {@code -} or the index after the last.
   */
  static Edit put(String path, @Nullable Object value) {
    return Edits.put(path, value);
  }

  /** Removes the key or element at a path, if there is one. */
  static Edit remove(String path) {
    return Edits.remove(path);
  }

  /** Adds an element to the end of the list at a path, which it makes if there is none. */
  static Edit append(String path, @Nullable Object value) {
    return Edits.append(path, value);
  }

  /** Adds to the number at a path, or to 0 if there is none; exactly, and without overflow. */
  static Edit increment(String path, Number amount) {
    return Edits.increment(path, amount);
  }

  /**
   * Returns this edit followed by another, as one version. This one alone decides whether a missing
   * context is created, so call {@link #orCreate} on it or on the result.
   *
   * @throws dev.chord.api.InvalidInputException if the other has a condition, a key or a TTL: give
   *     those to the result
   */
  Edit andThen(Edit next);

  /** Returns an edit that starts from an empty object where the context is missing. */
  Edit orCreate();

  /**
   * Returns an edit that fails with {@link dev.chord.api.ConditionFailedException} unless the
   * context is at this revision.
   */
  Edit ifRevision(Revision revision);

  /**
   * Returns an edit that creates the context, and fails with {@link
   * dev.chord.api.ConditionFailedException} if it exists. It cannot be combined with {@link
   * #ifRevision}.
   */
  Edit ifAbsent();

  /** Returns an edit that also makes the context expire after a time, as {@link Expiry#expire}. */
  Edit withTtl(Duration ttl);

  /**
   * Returns an edit that is applied at most once for its context and this key, whichever instance
   * gets it, and so can be sent again after any failure. A {@linkplain
   * dev.chord.api.Commit#isRepeat repeat} makes no version, and its condition is not checked. An
   * edit that fails leaves no key.
   *
   * <p>A context {@linkplain ChordBuilder#onceKeys remembers} its keys for a while, until it is
   * deleted. If a key comes back with other values or paths, the write fails with {@link
   * dev.chord.api.InvalidInputException}; functions cannot be compared.
   */
  Edit once(String key);

  /**
   * Returns an edit as {@link #once(String)} does, for a retry that may be late. If the context may
   * have forgotten a key as old as this one, the write is not made, and fails with {@link
   * dev.chord.api.OutcomeUnknownException}.
   *
   * @param firstSent when the edit was first sent, by the builder's clock
   */
  Edit once(String key, Instant firstSent);
}
