package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Outline;
import dev.chord.spi.Write;
import io.lettuce.core.codec.Base16;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The one script that reads and writes logs, with its arguments and its answers.
 *
 * <p>A log is a list in which each entry is followed by its 16-byte mark, so that no comparison
 * copies an entry. A read is a {@link Write.Check}: its conflict brings what is newer.
 *
 * <p>Redis does not roll a script back, so every head is checked before the first write. A replace
 * pushes and then trims. Deleting first would slip past {@code maxmemory}, which Redis tests only
 * at a script's first write, and in a migrating slot it would lose the log: a node refuses to
 * create a key there. Where a write should pass that test, a trim that removes nothing comes first.
 */
final class LogScript {
  /**
   * ARGV is the namespace's channel, then for each key the expected mark, an operation and an
   * entry; and last, if there is a channel, the letter of a {@link HintRoutes.Route}.
   */
  private static final String SOURCE =
      """
      local keys, args, call = KEYS, ARGV, redis.call
      if args[3] == 'o' then
        local first = redis.pcall('LINDEX', keys[1], '0')
        if type(first) == 'table' then
          return string.find(first.err, 'WRONGTYPE') and -1 or first
        end
        if not first then return 0 end
        local last = call('LINDEX', keys[1], '-2') or ''
        return {string.sub(first, 1, args[4]), string.sub(last, 1, args[4])}
      end
      for i = 1, #keys do
        local key, known = keys[i], args[3 * i - 1]
        local head = redis.pcall('LINDEX', key, '-1')
        if head ~= (known ~= '' and known) and args[3 * i] ~= 'p' and args[3 * i] ~= 't' then
          if type(head) == 'table' then
            return string.find(head.err, 'WRONGTYPE') and -i or head
          end
          if not head or #keys > 1 then return 0 end
          if known ~= '' and #head == 16 then
            local behind = struct.unpack('>I4', head, 5) - struct.unpack('>I4', known, 5)
            local newer = 2 * (behind % 4294967296)
            if call('LINDEX', key, -newer - 1) == known then
              return call('LRANGE', key, -newer, -1)
            end
          end
          return call('LRANGE', key, 0, -1)
        end
      end
      local status = 1
      for i = 1, #keys do
        local key, op, entry = keys[i], args[3 * i], args[3 * i + 1]
        if op == 't' then
          local exists = call('LINDEX', key, '-1')
          if exists then call('LTRIM', key, '0', '-1') else call('DEL', key) end
          call('RPUSH', key, '')
          if exists then call('LTRIM', key, '0', '-2') else call('DEL', key) end
        elseif op ~= '' then
          if op == 's' then redis.pcall('LTRIM', key, '0', '-1') end
          if op == 'd' or op == 'p' then
            call('DEL', key)
          elseif call('RPUSH', key, entry, string.sub(entry, 2, 17)) > 2 and op ~= 'a' then
            if redis.pcall('LTRIM', key, '-2', '-1').err then status = 2 end
          end
          local all, route = args[1], args[#args]
          if all ~= '' and route == 'b' then
            redis.pcall('PUBLISH', key, '')
          elseif all ~= '' and route ~= 'n' then
            if type(redis.pcall('SPUBLISH', key, '')) == 'number' and route == 's'
                and redis.pcall('PUBSUB', 'NUMSUB', all .. '*')[2] == 0 then all = '' end
          end
          if all ~= '' then redis.pcall('PUBLISH', all, key) end
        end
      end
      return status
      """;

  static final byte[] BODY = SOURCE.getBytes(US_ASCII);
  static final byte[] DIGEST = Base16.digest(BODY).getBytes(US_ASCII);

  private static final long MATCHED = 1;
  private static final long UNTRIMMED = 2;
  private static final int MARK_BYTES = 16;
  private static final byte[] NONE = {};
  private static final byte[] ONE_KEY = {'1'};
  private static final byte[] APPEND = {'a'};
  private static final byte[] REPLACE = {'r'};
  private static final byte[] REPLACE_EVEN_IF_FULL = {'s'};
  private static final byte[] DELETE = {'d'};
  private static final byte[] OUTLINE = {'o'};
  private static final byte[] PURGE = {'p'};
  private static final byte[] TOUCH = {'t'};

  /** No smaller than the entry with which the engine marks a context as deleted. */
  private static final int TINY_ENTRY_BYTES = 1024;

  private final Keyspace keyspace;
  private final byte[] channel;
  private final @Nullable HintRoutes routes;

  /** Creates the script, which publishes no hints if there are no routes. */
  LogScript(Keyspace keyspace, @Nullable HintRoutes routes) {
    this.keyspace = keyspace;
    this.routes = routes;
    channel = keyspace.channel();
  }

  /** Returns the call that carries out all of these writes or none. */
  Call call(List<Write> writes) {
    int count = writes.size();
    byte[][] words = new byte[2 + 4 * count][];
    words[0] = count == 1 ? ONE_KEY : Integer.toString(count).getBytes(US_ASCII);
    words[1 + count] = NONE;
    boolean changes = false;
    byte[] replacing = freesMemory(writes) ? REPLACE_EVEN_IF_FULL : REPLACE;
    for (int i = 0; i < count; i++) {
      Write write = writes.get(i);
      int at = 2 + count + 3 * i;
      words[1 + i] = keyspace.key(write.id());
      words[at] = bytes(write.expected());
      if (write instanceof Write.Append append) {
        words[at + 1] = APPEND;
        words[at + 2] = append.entry().bytes();
      } else if (write instanceof Write.Replace replace) {
        words[at + 1] = replacing;
        words[at + 2] = replace.entry().bytes();
      } else {
        words[at + 1] = write instanceof Write.Delete ? DELETE : NONE;
        words[at + 2] = NONE;
      }
      changes |= !(write instanceof Write.Check);
    }
    return Call.script(words[1], changes ? withHints(words, count) : words, changes);
  }

  private byte[][] withHints(byte[][] words, int keys) {
    if (routes == null) {
      return words;
    }
    byte[][] longer = Arrays.copyOf(words, words.length + 1);
    longer[1 + keys] = channel;
    longer[words.length] = routes.current().word();
    return longer;
  }

  /** A transaction deletes by replacing logs with tiny entries, which a full Redis must allow. */
  private static boolean freesMemory(List<Write> writes) {
    for (Write write : writes) {
      if (write instanceof Write.Append
          || (write instanceof Write.Replace replace
              && (replace.expected() == null || replace.entry().size() > TINY_ENTRY_BYTES))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the call that deletes a key, whatever it holds. */
  Call purge(String id) {
    return unconditional(id, PURGE);
  }

  /**
   * Returns the call that writes to a key and takes the write back. {@code WAIT} covers only what
   * came before the last write of its own connection, so it needs one to follow.
   */
  Call touch(String id) {
    return unconditional(id, TOUCH);
  }

  private Call unconditional(String id, byte[] operation) {
    byte[] key = keyspace.key(id);
    byte[][] words = {ONE_KEY, key, NONE, NONE, operation, NONE};
    return Call.script(key, withHints(words, 1), true);
  }

  /** Returns the call that reads so many bytes of a log's first and last entry. */
  Call outline(String id, int length) {
    byte[] key = keyspace.key(id);
    byte[] bytes = Integer.toString(length).getBytes(US_ASCII);
    return Call.script(key, new byte[][] {ONE_KEY, key, NONE, NONE, OUTLINE, bytes}, false);
  }

  static Optional<Outline> outline(String id, List<Object> answer) {
    if (!(answer.get(0) instanceof Long status)) {
      return Optional.of(
          new Outline(
              ByteBuffer.wrap((byte[]) answer.get(0)), ByteBuffer.wrap((byte[]) answer.get(1))));
    } else if (status < 0) {
      throw notAList(id);
    }
    return Optional.empty();
  }

  private static CorruptDataException notAList(String id) {
    return new CorruptDataException(id, "its Redis key holds something other than a list");
  }

  /** Reads the script's answer to {@link #call}. */
  static Outcome outcome(List<Write> writes, List<Object> answer) {
    if (!(answer.get(0) instanceof Long status)) {
      return new Outcome.Conflict(parse(writes.get(0).id(), answer));
    }
    if (status == MATCHED) {
      return Outcome.DONE;
    }
    if (status == UNTRIMMED) {
      throw new OutcomeUnknownException(
          "Redis stored a snapshot but refused to drop the older entries: allow the user LTRIM");
    }
    if (status < 0) {
      throw notAList(writes.get((int) (-status - 1)).id());
    }
    return new Outcome.Conflict(Log.absent());
  }

  private static Log parse(String id, List<Object> elements) {
    List<Entry> entries = new ArrayList<>(elements.size() / 2);
    Mark previous = null;
    for (int i = 0; i < elements.size(); i += 2) {
      Entry entry = Entry.parse(id, (byte[]) elements.get(i));
      Mark mark = entry.mark();
      if (i + 1 == elements.size() || !Arrays.equals((byte[]) elements.get(i + 1), bytes(mark))) {
        throw new CorruptDataException(
            id, "an entry of its Redis list is not followed by its mark");
      }
      if (previous != null && mark.sequence() != previous.sequence() + 1) {
        throw new CorruptDataException(id, "its Redis list has a gap");
      }
      entries.add(entry);
      previous = mark;
    }
    return Log.of(entries);
  }

  private static byte[] bytes(@Nullable Mark mark) {
    return mark == null
        ? NONE
        : ByteBuffer.allocate(MARK_BYTES).putLong(mark.sequence()).putLong(mark.tag()).array();
  }
}
