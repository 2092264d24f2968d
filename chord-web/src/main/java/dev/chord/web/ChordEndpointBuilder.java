package dev.chord.web;

import dev.chord.Chord;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.live.ClientLimits;
import dev.chord.internal.web.live.Hub;
import dev.chord.internal.web.write.Writer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The options of a {@link ChordEndpoint}. A bad value is an {@link InvalidInputException} at once.
 * Not thread-safe.
 */
public final class ChordEndpointBuilder {
  private final Chord chord;
  private final AccessPolicy policy;
  private final Map<String, Command> commands = new HashMap<>();
  private final Set<String> origins = new HashSet<>();
  private int messageBytes = 1 << 20;
  private int depth = 64;
  private int subscriptions = 100;
  private int writesInFlight = 64;
  private int writesPerSecond = 200;
  private Duration heartbeat = Duration.ofSeconds(20);

  ChordEndpointBuilder(Chord chord, AccessPolicy policy) {
    this.chord = chord;
    this.policy = policy;
  }

  /** Registers a command under a new name of letters, digits, {@code _ . : -}. */
  public ChordEndpointBuilder command(String name, Command command) {
    if (!name.matches("\\w[\\w.:-]*")) {
      throw new InvalidInputException(
          "A command's name must look like 'play-card', not " + Values.quote(name));
    } else if (commands.putIfAbsent(name, Objects.requireNonNull(command, "command")) != null) {
      throw new InvalidInputException("There is already a command " + Values.quote(name));
    }
    return this;
  }

  /**
   * Lets the pages of another origin, such as {@code https://app.example.com}, use the endpoint
   * with the user's cookies. By default only the endpoint's own origin may.
   */
  public ChordEndpointBuilder allowOrigin(String origin) {
    String lower = origin.toLowerCase(Locale.ROOT);
    if (!lower.matches("[a-z][a-z0-9+.-]*://[^/*?#@\\s]+")) {
      throw new InvalidInputException(
          "An origin must look like 'https://app.example.com', with no path or wildcard, not "
              + Values.quote(origin));
    }
    origins.add(lower.replaceFirst("^(http://.*):80$|^(https://.*):443$", "$1$2"));
    return this;
  }

  /** Limits a request's body or socket message. The default is 1 MiB. */
  public ChordEndpointBuilder maxMessageBytes(int bytes) {
    messageBytes = within("maxMessageBytes", bytes, 1 << 30);
    return this;
  }

  /** Limits how deep the JSON that a client sends may nest. The default is 64 levels. */
  public ChordEndpointBuilder maxDepth(int levels) {
    depth = within("maxDepth", levels, Limits.MAX_DEPTH);
    return this;
  }

  /** Limits a socket's subscriptions, and its presence paths. The default is 100 of each. */
  public ChordEndpointBuilder maxSubscriptions(int count) {
    subscriptions = within("maxSubscriptions", count, 10_000);
    return this;
  }

  /** Limits a socket's unanswered writes. The default is 64. */
  public ChordEndpointBuilder maxWritesInFlight(int count) {
    writesInFlight = within("maxWritesInFlight", count, 1_000_000);
    return this;
  }

  /**
   * Limits the writes of a socket; and over HTTP those of a user, or of an address where nobody is
   * logged in. A second's worth may come at once. The default is 200.
   */
  public ChordEndpointBuilder maxWritesPerSecond(int count) {
    writesPerSecond = within("maxWritesPerSecond", count, Integer.MAX_VALUE);
    return this;
  }

  /**
   * Sets how often clients are pinged, from 10 ms to an hour. One that is silent for three such
   * times is dropped. The default is 20 seconds.
   */
  public ChordEndpointBuilder heartbeat(Duration interval) {
    if (interval.compareTo(Duration.ofMillis(10)) < 0
        || interval.compareTo(Duration.ofHours(1)) > 0) {
      throw new InvalidInputException("heartbeat must be from 10 ms to an hour, not " + interval);
    }
    heartbeat = interval;
    return this;
  }

  /** Returns the endpoint, which serves nothing until it is mounted. */
  public ChordEndpoint build() {
    ClientLimits limits =
        new ClientLimits(
            heartbeat, messageBytes, depth, subscriptions, writesInFlight, writesPerSecond);
    Writer writer = new Writer(chord, Map.copyOf(commands));
    return new ChordEndpoint(new Hub(chord, policy, writer, limits), Set.copyOf(origins));
  }

  private static int within(String option, int value, int most) {
    if (value < 1 || value > most) {
      throw new InvalidInputException(option + " must be from 1 to " + most + ", not " + value);
    }
    return value;
  }
}
