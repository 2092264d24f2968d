package dev.chord.store.hazelcast;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.client.config.ClientConnectionStrategyConfig.ReconnectMode;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.ListenerConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent.LifecycleState;
import com.hazelcast.core.LifecycleListener;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/**
 * Starts the members and clients of URIs. They talk to no address that the URI does not lead to.
 */
final class Instances {
  private Instances() {}

  static Config memberConfig() {
    Config config = new Config();
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.discovery.enabled", "false");
    config.setProperty("hazelcast.socket.bind.any", "false");
    config.setProperty("hazelcast.wait.seconds.before.join", "0");
    // The hook would terminate the member under an application's own hook that closes Chord.
    config.setProperty("hazelcast.shutdownhook.enabled", "false");
    // Else a write is resent unnoticed when a member leaves, and succeeds without its backups.
    // LocalMerge lifts it while the member merges.
    config.setProperty("hazelcast.operation.fail.on.indeterminate.state", "true");
    JoinConfig join = config.getNetworkConfig().setPortAutoIncrement(false).getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    return config;
  }

  static ClientConfig clientConfig() {
    ClientConfig config = new ClientConfig();
    config.setProperty("hazelcast.discovery.enabled", "false");
    config.getNetworkConfig().getAutoDetectionConfig().setEnabled(false);
    // A client that counts backups itself reports success even if the owner died before making any.
    config.setBackupAckToClientEnabled(false);
    config.setProperty("hazelcast.client.operation.fail.on.indeterminate.state", "true");
    config.setProperty("hazelcast.client.heartbeat.interval", "2000");
    config.setProperty("hazelcast.client.heartbeat.timeout", "15000");
    // While it is offline, calls fail, instead of piling up to be sent long after their deadline.
    config
        .getConnectionStrategyConfig()
        .setAsyncStart(true)
        .setReconnectMode(ReconnectMode.ASYNC)
        .getConnectionRetryConfig()
        .setClusterConnectTimeoutMillis(Long.MAX_VALUE)
        .setInitialBackoffMillis(50)
        .setMultiplier(1.5)
        .setMaxBackoffMillis(1000)
        .setJitter(0.2);
    return config;
  }

  static HazelcastInstance start(Config config) {
    try {
      return Hazelcast.newHazelcastInstance(config);
    } catch (RuntimeException e) {
      throw new StoreException("The embedded Hazelcast member did not start: " + e.getMessage(), e);
    }
  }

  /** The timeout runs from when the client exists, as loading its classes can take seconds. */
  static HazelcastInstance connect(ClientConfig config, Duration timeout) {
    CountDownLatch connected = new CountDownLatch(1);
    LifecycleListener listener =
        event -> {
          if (event.getState() == LifecycleState.CLIENT_CONNECTED) {
            connected.countDown();
          }
        };
    config.addListenerConfig(new ListenerConfig(listener));
    HazelcastInstance client;
    try {
      client = HazelcastClient.newHazelcastClient(config);
    } catch (RuntimeException e) {
      throw new StoreException("The Hazelcast client did not start: " + e.getMessage(), e);
    }
    boolean interrupted = false;
    try {
      if (connected.await(timeout.toNanos(), NANOSECONDS)) {
        return client;
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    client.shutdown();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    throw new StoreUnavailableException(
        "No member of the Hazelcast cluster '%s' answered at %s %s. Check the addresses, and the"
                .formatted(
                    config.getClusterName(),
                    String.join(", ", config.getNetworkConfig().getAddresses()),
                    interrupted ? "before an interrupt" : "in time")
            + " option 'cluster'.");
  }
}
