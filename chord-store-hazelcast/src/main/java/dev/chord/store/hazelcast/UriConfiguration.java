package dev.chord.store.hazelcast;

import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.config.SplitBrainProtectionConfig;
import dev.chord.api.InvalidInputException;
import dev.chord.spi.StoreUri;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a URI: without hosts it describes an embedded member, with hosts a client. */
final class UriConfiguration {
  static final String SCHEME = "hazelcast";

  private static final Set<String> SHARED =
      Set.of("namespace", "cluster", "backups", "scanTimeoutMillis");
  private static final Set<String> OF_MEMBER = Set.of("bind", "port", "join", "minMembers");
  private static final Set<String> OF_CLIENT = Set.of("routing", "splitBrainProtection");
  static final Set<String> OPTIONS =
      Stream.of(SHARED, OF_MEMBER, OF_CLIENT)
          .flatMap(Set::stream)
          .collect(Collectors.toUnmodifiableSet());

  private static final int DEFAULT_PORT = NetworkConfig.DEFAULT_PORT;

  private final StoreUri uri;

  UriConfiguration(StoreUri uri) {
    this.uri = uri;
    if (!uri.scheme().equals(SCHEME) || !(uri.path().isEmpty() || uri.path().equals("/"))) {
      throw new InvalidInputException(
          "A Hazelcast URI is 'hazelcast:' for an embedded member, or 'hazelcast://host:port' for"
              + " a client, with no path");
    }
    if (uri.user().isPresent() || uri.password().isPresent()) {
      throw new InvalidInputException(
          "A Hazelcast URI takes no credentials; pass a client that has them to"
              + " HazelcastStore.using");
    }
    Set<String> known = new TreeSet<>(SHARED);
    known.addAll(isClient() ? OF_CLIENT : OF_MEMBER);
    for (String option : uri.optionNames()) {
      if (!known.contains(option)) {
        throw new InvalidInputException(
            "%s has no option '%s'. Its options: %s."
                .formatted(
                    isClient() ? "A Hazelcast client" : "An embedded Hazelcast member",
                    option,
                    String.join(", ", known)));
      }
    }
  }

  boolean isClient() {
    return !uri.hosts().isEmpty();
  }

  Settings settings() {
    long scanMillis =
        uri.number(
            "scanTimeoutMillis",
            Settings.DEFAULT_SCAN_TIMEOUT.toMillis(),
            1,
            Settings.LONGEST_TIMEOUT.toMillis());
    return new Settings(
        Settings.checkedNamespace(uri.namespace()),
        uri.option("backups").map(UriConfiguration::backups).orElse(null),
        protection(),
        Duration.ofMillis(scanMillis));
  }

  private static int backups(String text) {
    if (text.equals("all")) {
      return Settings.MOST_BACKUPS;
    }
    if (!text.matches("\\d") || Integer.parseInt(text) > Settings.MOST_BACKUPS) {
      throw badOption("backups", "from 0 to " + Settings.MOST_BACKUPS + ", or all", text);
    }
    return Integer.parseInt(text);
  }

  /** The size is in the name, so that members that disagree on it are found out. */
  private @Nullable String protection() {
    if (minMembers() > 1) {
      return "chord-min-" + minMembers();
    }
    return uri.option("splitBrainProtection").map(Settings::checkedProtection).orElse(null);
  }

  private int minMembers() {
    return (int) uri.number("minMembers", 1, 1, 10_000);
  }

  Config member() {
    Config config = Instances.memberConfig();
    NetworkConfig network = config.getNetworkConfig();
    String bind = uri.option("bind").orElse("127.0.0.1");
    if (!bind.matches("[\\d*-]{1,7}(\\.[\\d*-]{1,7}){3}|[0-9A-Fa-f.]*:[0-9A-Fa-f:.]+")) {
      throw badOption("bind", "an IP address of this machine, or a pattern such as 10.0.*.*", bind);
    }
    network.getInterfaces().setEnabled(true).addInterface(bind);
    if (uri.option("port").isPresent() || uri.option("join").isPresent()) {
      config.setClusterName(clusterName());
      network.setPort((int) uri.number("port", DEFAULT_PORT, 1, 65_535));
      network.getJoin().getTcpIpConfig().setEnabled(true).setMembers(peers());
    } else {
      for (String option : List.of("bind", "cluster", "minMembers")) {
        if (uri.option(option).isPresent()) {
          throw new InvalidInputException(
              "The store option '" + option + "' needs 'port' or 'join': this member runs alone");
        }
      }
      // Neither a member nor a client gets in without the cluster's name.
      config.setClusterName("chord-" + UUID.randomUUID());
      network.setPort(0);
    }
    String protection = protection();
    if (protection != null) {
      config.addSplitBrainProtectionConfig(
          new SplitBrainProtectionConfig(protection, true, minMembers()));
    }
    return config;
  }

  private List<String> peers() {
    String text = uri.option("join").orElse(null);
    if (text == null) {
      return List.of();
    }
    InvalidInputException malformed = badOption("join", "a list such as a:5701,b:5701", text);
    if (!text.matches("[\\w.:,\\[\\]-]+")) {
      throw malformed;
    }
    try {
      return addresses(StoreUri.parse(SCHEME + "://" + text));
    } catch (InvalidInputException e) {
      malformed.initCause(e);
      throw malformed;
    }
  }

  @SuppressWarnings("removal") // Its successor is not in 5.4, and changed packages after 5.5.
  ClientConfig client() {
    ClientConfig config = Instances.clientConfig().setClusterName(clusterName());
    String routing = uri.option("routing").orElse("all");
    if (!routing.equals("all") && !routing.equals("single")) {
      throw badOption("routing", "all or single", routing);
    }
    config.getNetworkConfig().setAddresses(addresses(uri)).setSmartRouting(routing.equals("all"));
    return config;
  }

  private String clusterName() {
    String name = uri.option("cluster").orElse(Config.DEFAULT_CLUSTER_NAME);
    if (name.isBlank()) {
      throw badOption("cluster", "a name", name);
    }
    return name;
  }

  /** Each gets a port, or Hazelcast would try several. */
  private static List<String> addresses(StoreUri uri) {
    return uri.hosts().stream()
        .map(host -> new StoreUri.Host(host.name(), host.portOr(DEFAULT_PORT)).toString())
        .toList();
  }

  private static InvalidInputException badOption(String name, String expected, String given) {
    return new InvalidInputException(
        "The store option '" + name + "' must be " + expected + ", not '" + given + "'");
  }
}
