package dev.chord.bench.workload;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds the chat room, about 12 KB of JSON, and changes to it, as plain maps. */
public final class Room {
  public static final int PARTICIPANTS = 50;
  public static final int MESSAGES = 20;
  public static final String CHAT_HISTORY = "chat_history";

  private static final long EPOCH_MILLIS = 1_790_000_000_000L;

  private Room() {}

  /** Returns a room. Those of two generations differ in every timestamp, and in nothing else. */
  public static Map<String, Object> of(int group, int generation) {
    return of(group, generation, PARTICIPANTS, MESSAGES);
  }

  /** Returns a room of another size. */
  public static Map<String, Object> of(int group, int generation, int participants, int messages) {
    long now = EPOCH_MILLIS + generation * 3_600_000L;
    Map<String, Object> metadata = new LinkedHashMap<>();
    metadata.put("created_at", now - 86_400_000L);
    metadata.put("topic", "Planning the launch of release " + group);
    metadata.put("language", "en-US");
    metadata.put("is_private", false);

    Map<String, Object> people = new LinkedHashMap<>();
    for (int number = 1; number <= participants; number++) {
      people.put(user(number), participant(number, now));
    }
    List<Object> history = new ArrayList<>();
    for (int number = 1; number <= messages; number++) {
      history.add(message(number, now));
    }

    Map<String, Object> room = new LinkedHashMap<>();
    room.put("group_id", "group_" + group);
    room.put("group_name", "Project team " + group);
    room.put("metadata", metadata);
    room.put("participants", people);
    room.put(CHAT_HISTORY, history);
    return room;
  }

  private static Map<String, Object> participant(int number, long now) {
    Map<String, Object> participant = new LinkedHashMap<>();
    participant.put("id", user(number));
    participant.put("name", "Participant " + number);
    participant.put("avatar_url", "https://cdn.example.com/avatars/256/" + user(number) + ".png");
    participant.put("status", "online");
    participant.put("last_seen", now - number * 1_000L);
    participant.put("typing", false);
    return participant;
  }

  /** Returns the message at a place in the chat history, counted from 1. */
  public static Map<String, Object> message(int number) {
    return message(number, EPOCH_MILLIS);
  }

  private static Map<String, Object> message(int number, long now) {
    Map<String, Object> message = new LinkedHashMap<>();
    message.put("id", "msg_" + number);
    message.put("sender", user(1 + number % PARTICIPANTS));
    message.put("sent_at", now + number * 100L);
    message.put(
        "text",
        "Point " + number + " on the agenda is done, and the notes are in the shared folder.");
    return message;
  }

  /** Returns the update that sets one field of a participant, counted from 1. */
  public static Map<String, Object> change(int participant, String field, Object value) {
    return Map.of("participants", Map.of(user(participant), Map.of(field, value)));
  }

  private static String user(int number) {
    return "user_" + number;
  }
}
