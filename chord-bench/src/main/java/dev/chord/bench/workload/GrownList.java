package dev.chord.bench.workload;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Data after some appends to one of its lists.
 *
 * @param path the list's JSON Pointer
 * @param length the list's length before the appends
 */
public record GrownList(Map<String, Object> data, String path, int length, List<Object> added) {

  /** Grows the longest list of the user's document or, without one, a chat of this length. */
  public static GrownList of(int length, int more) {
    return UserDocument.given()
        .map(document -> document.longestList(more).orElseThrow())
        .orElseGet(
            () ->
                new GrownList(
                    Room.of(1, 0, Room.PARTICIPANTS, length + more),
                    "/" + Room.CHAT_HISTORY,
                    length,
                    IntStream.rangeClosed(length + 1, length + more)
                        .<Object>mapToObj(Room::message)
                        .toList()));
  }
}
