package dev.chord.bench.baseline;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.flipkart.zjsonpatch.JsonPatch;
import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Reply.Kind;
import dev.chord.bench.workload.Room;
import dev.chord.bench.workload.Rooms;
import dev.chord.bench.workload.StatusChanges;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A baseline that did less than the job would make every ratio wrong. */
class UsualRoomsTest {

  /** Hazelcast's shelf shares this logic with Chronicle's. */
  @ParameterizedTest
  @ValueSource(strings = {"memory", "chronicle", "redis"})
  void aClientThatAppliesASyncHoldsTheHead(String store) throws IOException {
    try (Backend backend = Backend.acquire(store)) {
      Rooms rooms = backend.rooms("baseline");
      StatusChanges changes = new StatusChanges(1);
      List<JsonNode> versions = new ArrayList<>();
      rooms.seed("room", changes.start(), 1);
      int head = Rooms.HISTORY + 5;
      for (int version = 1; version < head; version++) {
        versions.add((JsonNode) rooms.get("room").payload());
        switch (version % 20) {
          case 0 -> rooms.set("room", Room.of(1, version));
          case 10 -> rooms.append("room", "/chat_history", Room.message(version));
          case 15 -> rooms.put("room", "/chat_history/3/text", "edit " + version);
          default -> changes.makeNext(rooms, "room");
        }
      }
      Object data = rooms.get("room").payload();

      for (int behind : new int[] {1, 10, Rooms.HISTORY}) {
        JsonNode patch = (JsonNode) rooms.sync("room", head - behind).expect(Kind.CHANGED);
        assertThat(JsonPatch.apply(patch, versions.get(head - behind - 1))).isEqualTo(data);
        JsonNode sent = new ObjectMapper().readTree(rooms.changesAsJson("room", head - behind));
        assertThat(sent.get("version").asInt()).isEqualTo(head);
        assertThat(sent.get("patch")).hasToString(patch.toString());
      }
      assertThat(rooms.sync("room", head - Rooms.HISTORY - 1).expect(Kind.FULL)).isEqualTo(data);
      assertThat(rooms.sync("room", head + 1).kind()).isEqualTo(Kind.FULL);
      assertThat(rooms.sync("room", head).kind()).isEqualTo(Kind.UNCHANGED);
      assertThat(rooms.sync("other", 1).kind()).isEqualTo(Kind.MISSING);
    }
  }
}
