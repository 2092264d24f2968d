package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lists ids with {@code SCAN}, one page at a time and one node after another. */
final class KeyScan {
  private static final byte[] START = {'0'};
  private static final byte[] MATCH = "MATCH".getBytes(US_ASCII);
  private static final byte[] COUNT = "COUNT".getBytes(US_ASCII);
  private static final byte[] PAGE = "1000".getBytes(US_ASCII);

  /** A walk over the keys of one node. */
  interface Pass {
    Node node();

    /** Returns whether the key is this pass's to report. */
    boolean covers(byte[] key);

    /** Returns the passes that find the keys that left the node before this one saw them. */
    List<Pass> followUps(Dispatcher dispatcher, Deadline deadline);
  }

  private final Topology topology;
  private final Dispatcher dispatcher;
  private final Keyspace keyspace;
  private final String prefix;
  private final Duration timeout;
  private final Deque<Pass> passes = new ArrayDeque<>();
  private boolean planned;
  private byte[] cursor = START;
  private @Nullable Object cursorServer;

  KeyScan(
      Topology topology,
      Dispatcher dispatcher,
      Keyspace keyspace,
      String prefix,
      Duration timeout) {
    this.topology = topology;
    this.dispatcher = dispatcher;
    this.keyspace = keyspace;
    this.prefix = prefix;
    this.timeout = timeout;
  }

  /** Returns the next page, or null at the end. */
  @Nullable List<String> nextPage() {
    if (!planned) {
      passes.addAll(topology.passes(dispatcher, Deadline.after(timeout)));
      planned = true;
    }
    return passes.isEmpty() ? null : fetch(passes.getFirst(), Deadline.after(timeout));
  }

  private List<String> fetch(Pass pass, Deadline deadline) {
    byte[][] words = {cursor, MATCH, keyspace.pattern(prefix), COUNT, PAGE};
    Call call = dispatcher.run(Call.query(pass.node(), CommandType.SCAN, words), deadline);
    List<Object> values = call.answer().values();
    Object server = Objects.requireNonNullElse(call.link().info().runId(), call.link());
    if (!Arrays.equals(cursor, START) && !server.equals(cursorServer)) {
      // After a restart or a failover the keys lie in another order, and the cursor would skip
      // some.
      cursor = START;
      return List.of();
    }
    byte[] next = (byte[]) values.get(0);
    if (Arrays.equals(next, START)) {
      passes.addAll(pass.followUps(dispatcher, deadline));
      passes.removeFirst();
    }
    cursor = next;
    cursorServer = server;
    List<String> page = new ArrayList<>();
    for (Object value : values.subList(1, values.size())) {
      byte[] key = (byte[]) value;
      String id = keyspace.id(key);
      if (!id.isEmpty() && id.startsWith(prefix) && pass.covers(key)) {
        page.add(id);
      }
    }
    return page;
  }
}
