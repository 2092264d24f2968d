package dev.chord.demo;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A few minutes in a chat room, as one client sees them. */
final class ChatRoom {
  private static final int SHOWN = 520;

  private final Chord chord;
  private final String id;
  private final PrintWriter out;
  private final Client client;

  ChatRoom(Chord chord, String id, PrintWriter out) {
    this.chord = chord;
    this.id = id;
    this.out = out;
    this.client = new Client(chord, id);
  }

  void play() {
    chord.set(id, room());
    sync("The client joins a room of 50, and holds nothing yet.");

    participant(7, "typing", true);
    sync("User 7 starts typing.");
    sync("The client asks again; nothing has happened.");

    participant(7, "typing", false);
    say(7, "Is the release out?");
    participant(12, "typing", true);
    participant(12, "typing", false);
    say(12, "Since noon.");
    participant(3, "status", "away");
    participant(3, "status", "online");
    sync("It drops off and misses 7 writes. What was undone meanwhile is not sent.");

    for (int i = 0; i < 120; i++) {
      participant(1 + i % 50, "last_seen", i + 1);
    }
    sync("It drops off for 120 writes, which is more than the kept history.");

    chord.delete(id);
    sync("The room is deleted.");
  }

  private static Map<String, Object> room() {
    Map<String, Object> participants = new HashMap<>();
    for (int user = 1; user <= 50; user++) {
      participants.put(
          "user_" + user,
          Map.of("name", "User " + user, "status", "online", "typing", false, "last_seen", 0));
    }
    return Map.of("name", "Releases", "participants", participants, "messages", List.of());
  }

  private void participant(int user, String field, Object value) {
    chord.update(id, Map.of("participants", Map.of("user_" + user, Map.of(field, value))));
  }

  private void say(int user, String text) {
    chord.write(id, Edit.append("/messages", Map.of("from", "user_" + user, "text", text)));
  }

  private void sync(String story) {
    String answer = client.catchUp(chord.get(id).map(Context::data).orElse(Map.of()));
    boolean whole = answer.length() <= SHOWN;
    out.println(story);
    out.println("  " + (whole ? answer : answer.substring(0, 180) + " ..."));
    out.printf(Locale.ROOT, "  %,d bytes", Client.size(answer));
    if (chord.exists(id)) {
      out.printf(Locale.ROOT, "; the full context is %,d", client.fullSize());
    }
    out.printf("%n%n");
  }
}
