package dev.chord.store.redis;

import static dev.chord.store.redis.AccessTest.assertRefused;
import static dev.chord.store.redis.Audience.patient;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.Chord;
import dev.chord.testbed.RedisProcess;
import io.lettuce.core.resource.EpollProvider;
import io.lettuce.core.resource.KqueueProvider;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The URIs that people have from Lettuce and from their providers. */
class UriFormsTest {
  @AutoClose private static final RedisProcess redis = RedisProcess.start("--unixsocket", "socket");

  @AutoClose
  private static final RedisProcess sentinel =
      RedisProcess.startSentinel(
          "sentinel monitor m 127.0.0.1 " + redis.port() + " 1",
          "sentinel monitor a#b 127.0.0.1 " + redis.port() + " 1");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          valkey://HOST/2                                            | 2 | default
          redis://HOST?db=3                                          | 3 | default
          redis://HOST/1?database=4&timeout=10s                      | 4 | default
          redis://HOST?timeout=60000&libraryName=x&libraryVersion=1  | 0 | default
          redis://HOST?timeout=0                                     | 0 | default
          redis://HOST?timeout=2d                                    | 0 | default
          redis://HOST?namespace=a#b                                 | 0 | a%23b
          redis-sentinel://SENTINEL#m                                | 0 | default
          redis-sentinel://SENTINEL,SENTINEL/5#m                     | 5 | default
          redis-sentinel://SENTINEL/5?timeout=1m&namespace=n#m       | 5 | n
          redis-sentinel://SENTINEL/5#m?namespace=n                  | 5 | n
          valkey-sentinel://SENTINEL?sentinelMasterId=m              | 0 | default
          redis-sentinel://SENTINEL?master=a#b                       | 0 | default
          redis-sentinel://SENTINEL?master=m&namespace=a#b           | 0 | a%23b
          """)
  void aUriLeadsToItsDatabaseAndNamespace(String form, int database, String namespace) {
    redis.call("FLUSHALL");
    String uri =
        form.replace("HOST", "127.0.0.1:" + redis.port())
            .replace("SENTINEL", "127.0.0.1:" + sentinel.port());
    try (Chord chord = patient(uri)) {
      chord.set("x", Map.of());
    }

    String script = "redis.call('SELECT', ARGV[1]) return redis.call('KEYS', '*')";
    assertThat(redis.text("EVAL", script, 0, database)).isEqualTo("chord:" + namespace + ":x");
  }

  @Test
  void connectionsCarryTheClientName() {
    try (Chord chord = patient(redis.uri() + "?clientName=billing")) {
      chord.exists("x");
      assertThat(redis.text("CLIENT", "LIST")).contains("name=billing");
    }
  }

  @Test
  void aUnixSocketWorksWithANativeTransportAndElseNamesIt() {
    String uri = "redis-socket://" + redis.directory().resolve("socket") + "?db=7";
    if (!(EpollProvider.isAvailable() || KqueueProvider.isAvailable())) {
      assertRefused(catchThrowable(() -> patient(uri)), "io.netty:netty-transport-native-epoll");
      return;
    }
    try (Chord chord = patient(uri)) {
      chord.set("x", Map.of());
      assertThat(redis.text("INFO", "keyspace")).contains("db7:keys=1");
    }
  }
}
