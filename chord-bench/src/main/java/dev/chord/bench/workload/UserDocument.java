package dev.chord.bench.workload;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.math.IntMath;
import dev.chord.api.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The user's own JSON, with updates made up for it: in each round, some values spread evenly over
 * it change in turn. What it hands out are plain maps, which Chord has to copy like any input.
 */
public final class UserDocument {
  /** Names the file, in UTF-8, that a measuring JVM uses in place of the room. */
  public static final String PROPERTY = "chord.bench.context";

  private static final int MOST_VALUES = Room.PARTICIPANTS;

  /** A boolean is back after two rounds, and any other value after three. */
  private static final int ROUNDS = 6;

  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final JsonNode tree;
  private final List<JsonPointer> lists = new ArrayList<>();
  private final List<JsonPointer> changing;

  /** A value, and the JSON Pointer at which it goes. */
  record Value(String path, Object value) {}

  /**
   * Reads a JSON object.
   *
   * @throws InvalidInputException if it has nothing to update
   */
  public UserDocument(String json) throws IOException {
    tree = MAPPER.readTree(json);
    List<JsonPointer> values = new ArrayList<>();
    collect(tree, JsonPointer.empty(), values);
    if (values.isEmpty()) {
      throw new InvalidInputException("It has no text, number or boolean for an update to change");
    }
    int count = Math.min(values.size(), MOST_VALUES);
    changing =
        IntStream.range(0, count).mapToObj(i -> values.get(i * values.size() / count)).toList();
  }

  /** Returns the document that this JVM was given. */
  public static Optional<UserDocument> given() {
    String file = System.getProperty(PROPERTY);
    try {
      return file == null
          ? Optional.empty()
          : Optional.of(new UserDocument(Files.readString(Path.of(file))));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void collect(JsonNode node, JsonPointer path, List<JsonPointer> values) {
    if (node.isObject()) {
      node.properties()
          .forEach(field -> collect(field.getValue(), path.appendProperty(field.getKey()), values));
    } else if (node.isArray() && !node.isEmpty()) {
      lists.add(path);
      for (int index = 0; index < node.size(); index++) {
        collect(node.get(index), path.appendIndex(index), values);
      }
    } else if (node.isValueNode() && !node.isNull()) {
      values.add(path);
    }
  }

  /** Returns after how many updates it is as it began. They are enough to fill the history. */
  int cycle() {
    int shortest = ROUNDS * changing.size();
    return shortest * IntMath.divide(Rooms.HISTORY, shortest, RoundingMode.UP);
  }

  /** Returns the update with this number, counted from 0. */
  Value update(long number) {
    JsonPointer path = changing.get((int) (number % changing.size()));
    int round = (int) ((number / changing.size() + 1) % ROUNDS);
    return new Value(path.toString(), varied(tree.at(path), round));
  }

  private static Object varied(JsonNode value, int round) {
    int step = round % 3;
    if (value.isBoolean()) {
      return value.booleanValue() ^ (round % 2 == 1);
    } else if (value.isTextual()) {
      return value.textValue() + "+".repeat(step);
    } else if (value.isIntegralNumber()) {
      BigInteger sum = value.bigIntegerValue().add(BigInteger.valueOf(step));
      return sum.bitLength() < Long.SIZE ? (Object) sum.longValue() : sum;
    }
    // One more would be lost on a huge double.
    double number = value.doubleValue();
    return Math.abs(number) < 1e15 ? number + step : number / (1 + step);
  }

  /** Returns the data after so many updates. */
  public Map<String, Object> after(long updates) {
    JsonNode copy = tree.deepCopy();
    for (long number = Math.max(0, updates - changing.size()); number < updates; number++) {
      Value update = update(number);
      replace(copy, update.path(), MAPPER.valueToTree(update.value()));
    }
    return plain(copy);
  }

  /** Returns the data as it began, and after a round of updates. */
  public List<Map<String, Object>> generations() {
    return List.of(after(0), after(changing.size()));
  }

  /** Returns its longest list, grown by copies of the last element, if it has one. */
  public Optional<GrownList> longestList(int more) {
    return lists.stream()
        .filter(path -> !last(tree.at(path)).isNull())
        .max(Comparator.comparingInt(path -> tree.at(path).size()))
        .map(path -> grow(path, more));
  }

  private GrownList grow(JsonPointer path, int more) {
    JsonNode copy = tree.deepCopy();
    ArrayNode list = (ArrayNode) copy.at(path);
    int length = list.size();
    List<Object> added = new ArrayList<>();
    for (int i = 0; i < more; i++) {
      added.add(MAPPER.convertValue(last(list), Object.class));
      list.add(last(list));
    }
    return new GrownList(plain(copy), path.toString(), length, added);
  }

  private static JsonNode last(JsonNode list) {
    return list.get(list.size() - 1);
  }

  private static Map<String, Object> plain(JsonNode data) {
    return MAPPER.convertValue(data, new TypeReference<Map<String, Object>>() {});
  }

  /** Replaces the value at a JSON Pointer in place, and returns the old one. */
  public static JsonNode replace(JsonNode data, String path, JsonNode value) {
    JsonPointer pointer = JsonPointer.compile(path);
    JsonNode parent = data.at(pointer.head());
    return parent instanceof ArrayNode list
        ? list.set(pointer.last().getMatchingIndex(), value)
        : ((ObjectNode) parent).replace(pointer.last().getMatchingProperty(), value);
  }
}
