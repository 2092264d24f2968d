package dev.chord.store.redis;

import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.append;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.replace;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.Chord;
import dev.chord.api.InvalidInputException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.Replica;
import dev.chord.api.StoreException;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.RedisProcess;
import dev.chord.testbed.RedisServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Passwords, ACL users, and URIs that are wrong. */
class AccessTest {
  /** The rules that the manual gives. */
  static final String RULES =
      "~chord:app:* resetchannels &chord:app:* +eval +evalsha +lindex +lrange +rpush +ltrim +del"
          + " +publish +subscribe +ping +scan +info";

  @AutoClose private static final RedisServer redis = RedisServer.start();

  private static String userWith(String name, String rules) {
    Stream<String> words = Stream.of("ACL", "SETUSER", name, "on", ">s3cr3t/@");
    redis.call(Stream.concat(words, Stream.of(rules.split(" "))).toArray());
    return redis.uri().replace("//", "//" + name + ":s3cr3t%2F%40@") + "?namespace=app";
  }

  static void assertRefused(Throwable failure, String reason) {
    assertThat(failure).isExactlyInstanceOf(StoreException.class).hasMessageContaining(reason);
    StringWriter trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));
    assertThat(trace.toString()).doesNotContain("s3cr3t");
  }

  @Test
  void theDocumentedRulesAllowEverything() {
    try (Store store = open(userWith("least", RULES))) {
      Heard heard = new Heard();
      store.listen(heard, ample());
      Mark first = begin(store, "all");
      Mark second = append(store, "all", first);
      assertThat(marks(store.read("all", first, ample()))).containsExactly(second);
      Mark third = replace(store, "all", second);
      assertThat(ids(store, "all")).containsExactly("all");
      assertThat(store.commit(new Write.Delete("all", third), ample())).isEqualTo(Outcome.DONE);
      await().untilAsserted(() -> assertThat(heard.ids).hasSize(4));
    }
  }

  @Test
  void aUserWithoutTheChannelStillWrites() {
    try (Store store = open(userWith("mute", RULES + " resetchannels -info"))) {
      Mark head = begin(store, "mute");

      assertThat(marks(store, "mute")).containsExactly(head);
      assertRefused(catchThrowable(() -> store.listen(new Heard(), ample())), "NOPERM");
    }
  }

  @Test
  void aDeniedChannelIsLoggedOnceAndNotAskedForAtEveryPoll() {
    try (CapturedLog log = new CapturedLog();
        Store store = open(userWith("asker", RULES + " resetchannels"))) {
      redis.call("CONFIG", "RESETSTAT");
      for (int poll = 0; poll < 5; poll++) {
        assertRefused(catchThrowable(() -> store.listen(new Heard(), ample())), "NOPERM");
      }

      assertThat(calls(redis, "hello")).as("connections").isOne();
      assertThat(log.lines).singleElement().asString().contains("WARNING", "chord:app:");
    }
  }

  @Test
  void aSubscriberWithoutTheChannelPolls() {
    String uri = userWith("poller", RULES + " resetchannels");
    try (Chord reader = Audience.patient(uri);
        Chord writer = Audience.patient(uri)) {
      Replica replica = new Replica();
      writer.set("polled", Map.of("n", 0));
      reader.subscribe("polled", replica::apply);
      await().until(() -> replica.revision().isPresent());

      Audience.increment(writer, "polled");

      await().untilAsserted(() -> assertThat(replica.data()).isEqualTo(Map.of("n", 1)));
    }
  }

  @Test
  void aUserWithoutTheKeysIsToldSo() {
    try (Store store = open(userWith("other", RULES + " resetkeys ~other:*"))) {
      assertRefused(catchThrowable(() -> begin(store, "x")), "NOPERM");
    }
  }

  @Test
  void aSnapshotThatCannotBeTrimmedIsNotReportedAsRefused() {
    try (Store store = open(userWith("hoarder", RULES + " -ltrim"))) {
      Mark head = begin(store, "untrimmed");

      assertThatThrownBy(() -> replace(store, "untrimmed", head))
          .isInstanceOf(OutcomeUnknownException.class)
          .hasMessageContaining("LTRIM");
    }
  }

  @Test
  void onlyTheRightPasswordOpens() {
    try (RedisServer locked = RedisServer.start("--requirepass", "s3cr3t")) {
      for (String wrong : new String[] {"", ":not-s3cr3t@", "nobody:s3cr3t@"}) {
        String uri = locked.uri().replace("//", "//" + wrong);
        assertRefused(catchThrowable(() -> open(uri)), "Authentication failed");
      }
      try (Store store = open(locked.uri().replace("//", "//:s3cr3t@"))) {
        assertThat(marks(store, "x")).isEmpty();
      }
    }
  }

  @Test
  void aPasswordThatIsWithdrawnIsReportedAtTheNextConnect() {
    try (Store store = open(userWith("leaver", RULES))) {
      redis.call("ACL", "DELUSER", "leaver");
      assertRefused(catchThrowable(() -> marks(store, "x")), "Authentication failed");
    }
  }

  @Test
  void anErrorNeverQuotesWhatWasSent() {
    try (RedisProcess plain = RedisProcess.start("--rename-command", "EVALSHA", "");
        Store store = open(plain.uri())) {
      assertRefused(catchThrowable(() -> begin(store, "s3cr3t")), "unknown command");
    }
  }

  @Test
  void theWrongKindOfServerIsNamed() {
    assertRefused(catchThrowable(() -> open(redis.uri() + "/99")), "DB index is out of range");
    assertRefused(
        catchThrowable(() -> open(redis.uri().replace("redis:", "redis-cluster:"))),
        "cluster support disabled");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          redis://HOST,HOST                        | takes one host
          redis://HOST/zero                        | database-number
          redis::s3cr3t@HOST                       | database-number
          redis://HOST?namespace=                  | not empty
          redis://HOST?replicas=-1                 | whole number
          redis://HOST?replicaTimeoutMillis=0      | whole number
          redis://HOST?master=m                    | needs a redis-sentinel
          redis://HOST?tlsCa=ca.pem                | needs TLS
          rediss://HOST?tls=false                  | cannot turn TLS off
          rediss://HOST?tlsCa=missing.pem          | cannot be read
          rediss://HOST?tlsCa=pom.xml              | must be PEM
          rediss://HOST?tlsCert=pom.xml            | or neither
          redis-sentinel://:s3cr3t@HOST            | ?master=
          redis-sentinel://:s3cr3t#m@HOST          | ?master=
          redis://HOST#m                           | database-number
          redis://HOST?db=1&database=2             | keep one
          redis://HOST?timeout=soon                | such as 500ms
          rediss://HOST?verifyPeer=false           | FULL, CA or NONE
          redis-socket://HOST                      | :///path
          valkey-cluster://HOST?db=1               | only database 0
          redis-cluster://HOST/1                   | only database 0
          """)
  void aWrongUriIsExplained(String uri, String explanation) {
    assertThatThrownBy(() -> open(uri.replace("HOST", "127.0.0.1:" + redis.port())))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(explanation)
        .hasMessageNotContaining("s3cr3t");
  }
}
