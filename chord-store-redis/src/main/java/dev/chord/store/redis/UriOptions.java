package dev.chord.store.redis;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.StoreUri;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the options of a store URI, under Chord's names and under Lettuce's. */
record UriOptions(StoreUri uri) {
  private static final List<String> COMMON =
      List.of(
          "namespace",
          "replicas",
          "replicaTimeoutMillis",
          "hints",
          "connectionTimeoutMillis",
          "timeout",
          "scanTimeoutMillis",
          "database",
          "db",
          "clientName",
          "libraryName",
          "libraryVersion",
          "tls");
  static final List<String> FOR_TLS =
      List.of("tlsCa", "tlsCert", "tlsKey", "tlsVerifyHost", "verifyPeer");
  static final List<String> FOR_SENTINEL =
      List.of("master", "sentinelMasterId", "sentinelUser", "sentinelPassword");
  static final Set<String> NAMES =
      Stream.of(COMMON, FOR_TLS, FOR_SENTINEL)
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableSet());

  private static final Pattern TIMEOUT = Pattern.compile("(-?\\d{1,12})(ns|us|ms|s|m|h|d|)");
  private static final Map<String, Duration> UNITS =
      Map.of(
          "ns", Duration.ofNanos(1),
          "us", Duration.ofNanos(1000),
          "s", Duration.ofSeconds(1),
          "m", Duration.ofMinutes(1),
          "h", Duration.ofHours(1),
          "d", Duration.ofDays(1));

  Settings settings() {
    return new Settings(
        new Keyspace(uri.namespace()),
        new Replication(
            (int) uri.number("replicas", 0, 0, Integer.MAX_VALUE),
            millis("replicaTimeoutMillis", Replication.NONE.timeout())),
        uri.flag("hints", true),
        oneOf("connectionTimeoutMillis", "timeout").equals("timeout")
            ? lettuceTimeout()
            : millis("connectionTimeoutMillis", Settings.DEFAULT_CONNECTION_TIMEOUT),
        millis("scanTimeoutMillis", Settings.DEFAULT_TIMEOUT));
  }

  private Duration millis(String option, Duration fallback) {
    return Duration.ofMillis(
        uri.number(option, fallback.toMillis(), 1, Settings.LONGEST_TIMEOUT.toMillis()));
  }

  /** To Lettuce, zero or less means no timeout. A dead connection must still be noticed. */
  private Duration lettuceTimeout() {
    Matcher parts = TIMEOUT.matcher(uri.option("timeout").orElse("").toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw invalid("needs a 'timeout' such as 500ms, 10s or 1m");
    }
    long count = Long.parseLong(parts.group(1));
    if (count <= 0) {
      return Settings.DEFAULT_CONNECTION_TIMEOUT;
    }
    Duration timeout = UNITS.getOrDefault(parts.group(2), Duration.ofMillis(1)).multipliedBy(count);
    return timeout.compareTo(Settings.LONGEST_TIMEOUT) > 0
        ? Settings.LONGEST_TIMEOUT
        : Duration.ofMillis(Math.max(1, timeout.toMillis()));
  }

  /** Returns which of two names for one thing the URI uses; the first if it has neither. */
  String oneOf(String name, String other) {
    if (has(name) && has(other)) {
      throw invalid("has both '" + name + "' and '" + other + "'; keep one");
    }
    return has(other) ? other : name;
  }

  Optional<String> masterName() {
    return uri.option(oneOf("master", "sentinelMasterId"));
  }

  void refuseUnless(boolean applies, List<String> options, String needs) {
    for (String option : options) {
      if (!applies && has(option)) {
        throw invalid("has the option '" + option + "', which needs " + needs);
      }
    }
  }

  private boolean has(String option) {
    return uri.option(option).isPresent();
  }

  InvalidInputException invalid(String problem) {
    return new InvalidInputException("The " + uri.scheme() + ": URI " + problem);
  }
}
