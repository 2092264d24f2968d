package dev.chord.store.redis;

import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.append;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.creation;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.entry;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.next;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.replace;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.CorruptDataException;
import dev.chord.api.StoreException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Capability;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.RedisServer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the store keeps in Redis, and what it makes of what it finds there. */
class LayoutTest {
  @AutoClose private static final RedisServer redis = RedisServer.start();
  @AutoClose private static final Store store = open(redis.uri());

  @BeforeEach
  void empty() {
    redis.call("FLUSHALL");
    redis.call("CONFIG", "RESETSTAT");
  }

  @Test
  void aLogIsOneListOfEntriesEachFollowedByItsMark() {
    Entry first = Entry.of(new Mark(1, 0x0102030405060708L), ByteBuffer.allocate(3));
    Entry second = Entry.of(new Mark(2, -1), ByteBuffer.allocate(0));
    store.commit(new Write.Replace("room:1", null, first), ample());
    store.commit(new Write.Append("room:1", first.mark(), second), ample());

    assertThat(redis.text("KEYS", "*")).isEqualTo("chord:default:room:1");
    assertThat(((List<?>) redis.call("LRANGE", "chord:default:room:1", 0, -1)).toArray())
        .containsExactly(
            first.bytes(),
            HexFormat.of().parseHex("00000000000000010102030405060708"),
            second.bytes(),
            HexFormat.of().parseHex("0000000000000002ffffffffffffffff"));
  }

  @Test
  void namespacesAreEscapedSoThatNoneCollidesOrTakesTheTag() {
    try (Store a = open(redis.uri() + "?namespace=a");
        Store ab = open(redis.uri() + "?namespace=a:b");
        Store odd = open(redis.uri() + "?namespace={é}*%25")) {
      begin(a, "b:c");
      begin(ab, "c");
      begin(odd, "{tag}");

      assertThat(redis.text("KEYS", "*").lines())
          .containsExactlyInAnyOrder(
              "chord:a:b:c", "chord:a%3Ab:c", "chord:%7B%C3%A9%7D%2A%25:{tag}");
      assertThat(ids(a, "")).containsExactly("b:c");
      assertThat(ids(ab, "")).containsExactly("c");
      assertThat(ids(odd, "")).containsExactly("{tag}");
    }
  }

  @Test
  void theUriChoosesTheDatabase() {
    try (Store third = open(redis.uri() + "/3")) {
      begin(third, "x");
      assertThat(redis.text("INFO", "keyspace")).contains("db3:keys=1").doesNotContain("db0");
    }
  }

  @Test
  void aScanPrefixIsPlainTextAndNeverUsesKeys() {
    List<String> all = List.of("a*1", "a?1", "a[b]1", "a\\1", "ab1", "a\0", "a😀");
    all.forEach(id -> begin(store, id));

    for (String prefix : List.of("a*", "a?", "a[", "a[b]", "a\\", "a\0", "a😀", "a\uD83D", "a")) {
      assertThat(ids(store, prefix))
          .as(prefix)
          .hasSameElementsAs(all.stream().filter(id -> id.startsWith(prefix)).toList());
    }
    assertThat(calls(redis, "scan")).isPositive();
    assertThat(calls(redis, "keys")).isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 0xFFFF_FFFFL, (1L << 53) + 1, Long.MAX_VALUE - 2})
  void aReadBringsOnlyWhatIsNewerAtAnySequence(long sequence) {
    Entry first = entry(sequence, 5);
    store.commit(new Write.Replace("x", null, first), ample());
    Mark second = append(store, "x", first.mark());
    Mark third = append(store, "x", second);

    assertThat(marks(store.read("x", first.mark(), ample()))).containsExactly(second, third);
    assertThat(store.read("x", third, ample()).isUnchanged()).isTrue();
    for (Mark stranger :
        List.of(new Mark(sequence, 7), new Mark(sequence + 2, 7), new Mark(9, 7))) {
      assertThat(marks(store.read("x", stranger, ample())))
          .containsExactly(first.mark(), second, third);
    }
  }

  @Test
  void aLogMayHoldVeryManyEntries() {
    List<Object> push = new ArrayList<>(List.of("RPUSH", "chord:default:long"));
    List<Mark> marks = new ArrayList<>();
    for (int sequence = 1; sequence <= 160_000; sequence++) {
      Entry entry = entry(sequence, 8);
      push.add(entry.bytes());
      push.add(Arrays.copyOfRange(entry.bytes(), 1, 17));
      marks.add(entry.mark());
    }
    redis.call(push.toArray());
    marks.add(append(store, "long", marks.get(159_999)));

    assertThat(marks(store, "long")).isEqualTo(marks);
    assertThat(marks(store.read("long", marks.get(149_999), ample())))
        .isEqualTo(marks.subList(150_000, 160_001));
    Mark snapshot = replace(store, "long", marks.get(160_000));
    assertThat(marks(store, "long")).containsExactly(snapshot);
  }

  @Test
  void comparingMarksNeverCopiesALargeEntry() {
    Entry large = entry(1, 16 << 20);
    store.commit(new Write.Replace("big", null, large), ample());

    assertThat(luaKilobytesOf(() -> store.read("big", large.mark(), ample()))).isLessThan(100);
    assertThat(luaKilobytesOf(() -> append(store, "big", large.mark()))).isLessThan(100);
    assertThat(luaKilobytesOf(() -> store.read("big", large.mark(), ample()))).isLessThan(100);
    assertThat(luaKilobytesOf(() -> store.read("big", null, ample())))
        .as("a full read, which shows that a copy would be seen")
        .isGreaterThan(16_000);
  }

  /** Returns what the action allocates in the Lua interpreter of Redis. */
  private static long luaKilobytesOf(Runnable action) {
    String count = "return collectgarbage('count')";
    long before = (Long) redis.call("EVAL", "collectgarbage() collectgarbage('stop') " + count, 0);
    action.run();
    long after = (Long) redis.call("EVAL", count, 0);
    redis.call("EVAL", "collectgarbage('restart')", 0);
    return after - before;
  }

  @Test
  void damageIsReportedWithTheIdAndCanBePurged() {
    List<String> damaged = List.of("string", "text", "future", "odd", "mark", "gap", "blank");
    redis.call("SET", "chord:default:string", "x");
    redis.call("RPUSH", "chord:default:text", "\1hello", "world");
    redis.call("RPUSH", "chord:default:future", new byte[] {2, 0, 0});
    redis.call("RPUSH", "chord:default:odd", entry(1, 1).bytes());
    redis.call("RPUSH", "chord:default:mark", entry(1, 1).bytes(), new byte[16]);
    redis.call("RPUSH", "chord:default:blank", "");
    store.commit(new Write.Append("gap", begin(store, "gap"), entry(3, 1)), ample());

    assertThatThrownBy(() -> marks(store, "future")).hasMessageContaining("format 2");
    for (String id : damaged) {
      assertThatThrownBy(() -> marks(store, id))
          .isInstanceOfSatisfying(
              CorruptDataException.class, e -> assertThat(e.contextId()).isEqualTo(id));
      assertThatThrownBy(
              () -> store.commitAtomically(List.of(creation(id)), ample()), "overwriting %s", id)
          .isInstanceOf(CorruptDataException.class);
      store.purge(id, ample());
    }
    assertThat(redis.call("DBSIZE")).isEqualTo(0L);
  }

  @Test
  void aTransactionWritesNothingIfOneHeadDiffersOrOneKeyIsDamaged() {
    Mark a = begin(store, "a");
    begin(store, "b");
    redis.call("SET", "chord:default:c", "x");

    assertThat(store.commitAtomically(List.of(next("a", a), new Write.Check("b", null)), ample()))
        .isInstanceOf(Outcome.Conflict.class);
    assertThatThrownBy(() -> store.commitAtomically(List.of(next("a", a), creation("c")), ample()))
        .isInstanceOf(CorruptDataException.class)
        .hasMessageContaining("'c'");
    assertThat(marks(store, "a")).containsExactly(a);
  }

  @Test
  void aBulkCallSendsAllItsCommandsBeforeItNeedsAReply() {
    try (FaultProxy proxy = FaultProxy.to(redis.port());
        Store far = open(uri(proxy))) {
      begin(far, "loads the script");
      List<Write> writes = creations("bulk", 500);
      proxy.resetCounts();

      assertThat(far.commitEach(writes, ample())).hasSize(500).containsOnly(Outcome.DONE);
      List<Log> logs =
          far.readEach(writes.stream().map(w -> new Query(w.id(), null)).toList(), ample());

      assertThat(logs.stream().map(log -> marks(log).get(0)))
          .containsExactlyElementsOf(
              writes.stream().map(w -> ((Write.Replace) w).entry().mark()).toList());
      assertThat(proxy.roundTrips()).isBetween(2L, 100L);
    }
  }

  @Test
  void withoutHintsNothingIsPublished() {
    try (Store quiet = open(redis.uri() + "?hints=false")) {
      begin(quiet, "x");
      assertThat(calls(redis, "publish")).isZero();
      assertThat(quiet.capabilities()).doesNotContain(Capability.HINTS);
      begin(store, "y");
      assertThat(calls(redis, "publish")).as("to the key and to the namespace").isEqualTo(2);
    }
  }

  @Test
  void aClosedStoreSaysSoAndLeavesNoThread() {
    List<Thread> before = storeThreads();
    Store closing = open(redis.uri());
    closing.listen(new Heard(), ample());
    assertThat(storeThreads()).anyMatch(thread -> !before.contains(thread));

    closing.close();
    closing.close();

    assertThatThrownBy(() -> marks(closing, "x"))
        .isExactlyInstanceOf(StoreException.class)
        .hasMessageContaining("closed");
    await().untilAsserted(() -> assertThat(storeThreads()).isSubsetOf(before));
  }

  private static List<Thread> storeThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("(chord|lettuce).*"))
        .toList();
  }
}
