package dev.chord.bench.workload;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.flipkart.zjsonpatch.JsonDiff;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;

/** The state that a benchmark must leave, worked out without the code that it measures. */
public final class Expected {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final ObjectNode data;

  public Expected(Map<String, Object> start) {
    data = (ObjectNode) tree(start);
  }

  /** Applies an update that {@link Room#change} made. */
  public void apply(Map<String, Object> change) {
    for (Map.Entry<String, JsonNode> user : tree(change).required("participants").properties()) {
      ObjectNode participant = (ObjectNode) data.required("participants").required(user.getKey());
      participant.setAll((ObjectNode) user.getValue());
    }
  }

  /** Fails the benchmark unless the document holds this state, at this version. */
  public void check(Rooms rooms, String id, long version) {
    Reply found = rooms.get(id);
    JsonNode actual = tree(found.expect(Reply.Kind.FULL));
    equal("the version of " + id, found.version(), version);
    if (!actual.equals(data)) {
      throw new IllegalStateException(
          "Wrong final state: " + id + " differs by " + JsonDiff.asJson(data, actual).get(0));
    }
  }

  /** Fails the benchmark unless a count is right. */
  public static void equal(String what, long actual, long expected) {
    if (actual != expected) {
      throw new IllegalStateException(
          "Wrong final state: " + what + " is " + actual + ", and should be " + expected);
    }
  }

  /** Goes through text, so that a number's Java type makes no difference. */
  private static JsonNode tree(Object value) {
    try {
      return MAPPER.readTree(MAPPER.writeValueAsBytes(value));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
