package dev.chord.api;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Optional;

/**
 * What brings a client up to date. {@link Json#write} gives its wire form, as does any Jackson
 * mapper, and a {@link Replica} applies either. Immutable. There will be no other kind than these
 * four.
 */
public sealed interface Sync {

  /** Returns the revision that the client holds afterwards, as for an ETag; empty if missing. */
  default Optional<Revision> head() {
    if (this instanceof Full full) {
      return Optional.of(full.context().revision());
    } else if (this instanceof Changed changed) {
      return Optional.of(changed.delta().revision());
    }
    return this instanceof Unchanged same ? Optional.of(same.revision()) : Optional.empty();
  }

  // Here and not on the records, or Jackson 2 tells WebFlux that it cannot write this type.
  @JsonValue
  private Object wireForm() {
    return Bridge.wireForm(this);
  }

  /**
   * The client replaces what it holds.
   *
   * @param context the head
   */
  record Full(Context context) implements Sync {}

  /**
   * The client applies one delta.
   *
   * @param delta the difference between the client's state and the head; it can be empty and still
   *     move the client to a new revision
   */
  record Changed(Delta delta) implements Sync {}

  /**
   * The client holds the head.
   *
   * @param revision the head
   */
  record Unchanged(Revision revision) implements Sync {}

  /** There is no such context, and the client drops what it holds. */
  record Missing() implements Sync {}
}
