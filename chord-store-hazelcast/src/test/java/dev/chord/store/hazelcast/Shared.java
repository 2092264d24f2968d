package dev.chord.store.hazelcast;

import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.ChordBuilder;
import dev.chord.spi.Deadline;
import dev.chord.testbed.HazelcastCluster;
import java.time.Duration;
import java.util.UUID;

/** The members that tests share, since each takes seconds to start. They end with the JVM. */
final class Shared {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  /** Quick to start, and to compile what little they run. */
  static final String[] STOCK_FLAGS = {"-XX:TieredStopAtLevel=1"};

  private static final HazelcastCluster LONE = new HazelcastCluster();
  private static final HazelcastCluster STOCK = new HazelcastCluster();
  private static HazelcastInstance loneMember;
  private static HazelcastInstance stockClient;

  private Shared() {}

  static synchronized HazelcastInstance loneMember() {
    if (loneMember == null) {
      loneMember = LONE.startMember();
    }
    return loneMember;
  }

  static HazelcastCluster loneCluster() {
    loneMember();
    return LONE;
  }

  static synchronized HazelcastInstance stockClient() {
    if (stockClient == null) {
      STOCK.startProcess(STOCK_FLAGS);
      stockClient = STOCK.connect();
    }
    return stockClient;
  }

  static String namespace() {
    return UUID.randomUUID().toString();
  }

  static Deadline deadline() {
    return Deadline.after(PATIENCE);
  }

  static ChordBuilder chord() {
    return Chord.builder().timeout(PATIENCE);
  }
}
