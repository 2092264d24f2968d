package dev.chord.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Chord;
import dev.chord.api.ChordException;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import java.util.Map;

/** A remote client: all that it learns of a context is the text of sync answers. */
final class Client {
  private final Chord chord;
  private final String id;
  private final Replica replica = new Replica();

  Client(Chord chord, String id) {
    this.chord = chord;
    this.id = id;
  }

  /** Syncs, checks that it then holds what it should, and returns the answer's text. */
  String catchUp(Map<String, ?> expected) {
    String answer = Json.write(chord.sync(id, replica.revision().orElse(null)));
    replica.apply(answer);
    if (!replica.data().equals(expected)) {
      throw new ChordException("A replica differs from the context after a sync");
    }
    return answer;
  }

  /** Returns the size of the answer that a client gets who holds nothing. */
  long fullSize() {
    return size(Json.write(chord.sync(id)));
  }

  static long size(String text) {
    return text.getBytes(UTF_8).length;
  }
}
