package dev.chord.bench.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.chord.bench.workload.Reply;
import dev.chord.bench.workload.Rooms;
import io.lettuce.core.KeyScanCursor;
import io.lettuce.core.KeyValue;
import io.lettuce.core.ScanArgs;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.cluster.api.sync.RedisClusterCommands;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A hash of version and JSON for each document, and a list of patches in the same slot. A swap and
 * a sync are one script call each.
 */
final class RedisShelf implements Shelf {
  private static final String SWAP =
      """
      if redis.call('HGET', KEYS[1], 'version') ~= ARGV[1] then return 0 end
      redis.call('HSET', KEYS[1], 'version', ARGV[2], 'json', ARGV[3])
      redis.call('RPUSH', KEYS[2], ARGV[4])
      redis.call('LTRIM', KEYS[2], ARGV[5], -1)
      redis.call('PUBLISH', KEYS[1], ARGV[2])
      return 1
      """;

  /** Answers the version and, to a client that is behind, the document or a list of patches. */
  private static final String SYNC =
      """
      local head = redis.call('HGET', KEYS[1], 'version')
      if not head then return {} end
      local behind = tonumber(head) - tonumber(ARGV[1])
      if behind == 0 then return {head} end
      if behind < 0 or behind > redis.call('LLEN', KEYS[2]) then
        return {head, redis.call('HGET', KEYS[1], 'json')}
      end
      return {head, redis.call('LRANGE', KEYS[2], -behind, -1)}
      """;

  /** Checks, appends and publishes. One call in a hundred also keeps the list short. */
  private static final String FLOOR =
      """
      if redis.call('LINDEX', KEYS[1], -1) ~= ARGV[1] then return 0 end
      if redis.call('RPUSH', KEYS[1], ARGV[2]) > 200 then redis.call('LTRIM', KEYS[1], -100, -1) end
      redis.call('PUBLISH', KEYS[1], '')
      return 1
      """;

  private static final byte[] OLDEST_KEPT = text(-Rooms.HISTORY);

  private final RedisConnection connection;
  private final RedisClusterCommands<String, byte[]> redis;
  private final String prefix;
  private final String swap;
  private final String sync;
  private final String floor;

  RedisShelf(RedisConnection connection, String namespace) {
    this.connection = connection;
    redis = connection.commands;
    // Where an ACL lets Chord write, and in no namespace that Chord reads.
    prefix = "chord:" + namespace + "-baseline:";
    swap = redis.scriptLoad(SWAP);
    sync = redis.scriptLoad(SYNC);
    floor = redis.scriptLoad(FLOOR);
  }

  private String key(String id) {
    return prefix + "{" + id + "}";
  }

  private String[] keys(String id) {
    String key = key(id);
    return new String[] {key, key + ":patches"};
  }

  @Override
  public @Nullable Document read(String id) {
    List<KeyValue<String, byte[]>> fields = redis.hmget(key(id), "version", "json");
    if (!fields.get(0).hasValue()) {
      return null;
    }
    byte[] version = fields.get(0).getValue();
    ObjectNode tree = (ObjectNode) Trees.read(fields.get(1).getValue(), 0);
    return new Document(number(version), tree, version);
  }

  @Override
  public void put(String id, long version, ObjectNode tree) {
    redis.del(keys(id));
    redis.hset(key(id), Map.of("version", text(version), "json", Trees.write(tree)));
  }

  @Override
  public boolean swap(String id, Document expected, ObjectNode next, JsonNode patch) {
    return redis.evalsha(
        swap,
        ScriptOutputType.BOOLEAN,
        keys(id),
        (byte[]) expected.stored(),
        text(expected.version() + 1),
        Trees.write(next),
        Trees.write(patch),
        OLDEST_KEPT);
  }

  @Override
  public Reply sync(String id, long version) {
    List<?> answer = redis.evalsha(sync, ScriptOutputType.MULTI, keys(id), text(version));
    if (answer.isEmpty()) {
      return Reply.MISSING;
    }
    long head = number((byte[]) answer.get(0));
    if (answer.size() == 1) {
      return Reply.unchanged(head);
    }
    if (answer.get(1) instanceof List<?> patches) {
      ArrayNode joined = Trees.array();
      patches.forEach(patch -> joined.addAll((ArrayNode) Trees.read((byte[]) patch, 0)));
      return Reply.changed(head, joined);
    }
    return Reply.full(head, Trees.read((byte[]) answer.get(1), 0));
  }

  @Override
  public Floor floor(String name) {
    String[] log = {key("floor:" + name)};
    return new Floor() {
      @Override
      public void reset(byte[] first) {
        redis.rpush(log[0], first);
      }

      @Override
      public boolean write(byte[] last, byte[] next) {
        return redis.evalsha(floor, ScriptOutputType.BOOLEAN, log, last, next);
      }

      @Override
      public byte[] read() {
        return redis.lindex(log[0], -1);
      }
    };
  }

  @Override
  public void close() {
    try (connection) {
      ScanArgs ours =
          ScanArgs.Builder.matches(prefix.replaceAll("\\W", "\\\\$0") + "*").limit(1000);
      for (KeyScanCursor<String> page = redis.scan(ours); ; page = redis.scan(page, ours)) {
        page.getKeys().forEach(redis::unlink);
        if (page.isFinished()) {
          return;
        }
      }
    }
  }

  private static byte[] text(long number) {
    return Long.toString(number).getBytes(UTF_8);
  }

  private static long number(byte[] text) {
    return Long.parseLong(new String(text, UTF_8));
  }
}
