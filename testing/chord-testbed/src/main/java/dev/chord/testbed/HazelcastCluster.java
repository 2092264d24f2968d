package dev.chord.testbed;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * A Hazelcast cluster on loopback, with a name of its own, whose members run in this JVM or in
 * stock ones. Nothing in it phones home, multicasts or looks for a cloud. Thread-safe.
 *
 * <pre>{@code
 * try (HazelcastCluster cluster = new HazelcastCluster()) {
 *   HazelcastInstance member = cluster.startMember();
 *   Chord chord = Chord.open(cluster.uri() + "&namespace=test");
 * }
 * }</pre>
 */
public final class HazelcastCluster implements AutoCloseable {
  static final Map<String, String> PROPERTIES =
      Map.of(
          "hazelcast.phone.home.enabled", "false",
          "hazelcast.socket.bind.any", "false",
          "hazelcast.wait.seconds.before.join", "0",
          "hazelcast.shutdownhook.enabled", "false");

  private static final String LOGGING = "hazelcast.logging.type";

  private final String name = "test-" + UUID.randomUUID();
  private final List<HazelcastInstance> members = new ArrayList<>();
  private final List<HazelcastInstance> clients = new ArrayList<>();
  private final List<HazelcastProcess> processes = new ArrayList<>();

  /** Creates a cluster that has no members yet. */
  public HazelcastCluster() {}

  /** Returns the cluster's name. */
  public String name() {
    return name;
  }

  /** Starts a member in this JVM, and returns it once it has joined those that run. */
  public HazelcastInstance startMember() {
    return startMember(config -> {});
  }

  /** Starts a member in this JVM, after these changes to its configuration. */
  public synchronized HazelcastInstance startMember(Consumer<Config> changes) {
    Config config = new Config().setClusterName(name);
    PROPERTIES.forEach(config::setProperty);
    config.setProperty(LOGGING, System.getProperty(LOGGING, "none"));
    config.getNetworkConfig().setPort(Ports.free()).setPortAutoIncrement(false);
    config.getNetworkConfig().getInterfaces().setEnabled(true).addInterface(Ports.LOOPBACK);
    JoinConfig join = config.getNetworkConfig().getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    join.getTcpIpConfig().setEnabled(true).setMembers(addresses());
    changes.accept(config);
    HazelcastInstance member = Hazelcast.newHazelcastInstance(config);
    members.add(member);
    return member;
  }

  /** Starts a member in a JVM that has only Hazelcast's jar, and returns it once it has joined. */
  public synchronized HazelcastProcess startProcess(String... jvmFlags) {
    HazelcastProcess process = HazelcastProcess.start(name, addresses(), jvmFlags);
    processes.add(process);
    return process;
  }

  /** Connects a client with Hazelcast's default settings to the members that run. */
  public HazelcastInstance connect() {
    return connect(config -> {});
  }

  /** Connects a client, after these changes to its configuration. */
  public synchronized HazelcastInstance connect(Consumer<ClientConfig> changes) {
    ClientConfig config = new ClientConfig().setClusterName(name);
    config.setProperty(LOGGING, System.getProperty(LOGGING, "none"));
    config.getNetworkConfig().setAddresses(requireMembers());
    config.getNetworkConfig().getAutoDetectionConfig().setEnabled(false);
    config
        .getConnectionStrategyConfig()
        .getConnectionRetryConfig()
        .setClusterConnectTimeoutMillis(120_000);
    changes.accept(config);
    HazelcastInstance client = HazelcastClient.newHazelcastClient(config);
    clients.add(client);
    return client;
  }

  /** Returns Chord's URI for a client of the members that run. More options follow an ampersand. */
  public String uri() {
    return "hazelcast://" + String.join(",", requireMembers()) + "?cluster=" + name;
  }

  /** Returns the address and port of each member that runs. */
  public synchronized List<String> addresses() {
    List<String> addresses = new ArrayList<>();
    for (HazelcastInstance member : members) {
      if (member.getLifecycleService().isRunning()) {
        addresses.add(Ports.LOOPBACK + ":" + portOf(member));
      }
    }
    for (HazelcastProcess process : processes) {
      if (process.isAlive()) {
        addresses.add(Ports.LOOPBACK + ":" + process.port());
      }
    }
    return addresses;
  }

  /** Returns the port of a member in this JVM. */
  public static int portOf(HazelcastInstance member) {
    return member.getConfig().getNetworkConfig().getPort();
  }

  /** Waits until this member sees so many members, and every partition has all its backups. */
  public static void awaitSafe(HazelcastInstance member, int size) {
    Poll.until(
        "Hazelcast had " + size + " members and all its backups",
        () ->
            member.getCluster().getMembers().size() == size
                && member.getPartitionService().isClusterSafe());
  }

  /** Ends the clients and members at once, with no handover. */
  @Override
  public synchronized void close() {
    clients.forEach(HazelcastInstance::shutdown);
    members.forEach(member -> member.getLifecycleService().terminate());
    processes.forEach(HazelcastProcess::kill);
  }

  /** A client with no address would try Hazelcast's default ports, which are not ours. */
  private List<String> requireMembers() {
    List<String> addresses = addresses();
    if (addresses.isEmpty()) {
      throw new IllegalStateException("No member of this cluster runs");
    }
    return addresses;
  }
}
