package dev.chord.bench.backend;

import com.hazelcast.core.HazelcastInstance;
import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.HazelcastCluster;
import java.io.IOException;

/**
 * Three Hazelcast members on loopback. They share one JVM, which is not the measuring one: three
 * JVMs would each compile the same code, on the cores that the benchmark needs.
 */
public final class HazelcastMembers {
  private static final String READY = "Members at ";

  private HazelcastMembers() {}

  static BuiltIn.Started start() {
    ChildJvm jvm =
        ChildJvm.of(HazelcastMembers.class)
            .flags("-Xms1g", "-Xmx1g", "-XX:CICompilerCount=6")
            .start();
    try {
      String ready = jvm.awaitLine(line -> line.startsWith(READY));
      return new BuiltIn.Started(ready.substring(READY.length()), jvm::close);
    } catch (RuntimeException e) {
      jvm.close();
      throw e;
    }
  }

  public static void main(String[] args) throws IOException {
    try (HazelcastCluster cluster = new HazelcastCluster()) {
      HazelcastInstance first = cluster.startMember();
      cluster.startMember();
      cluster.startMember();
      // Partitions are assigned on first use, which should not be in a benchmark.
      first.getPartitionService().getPartition("").getOwner();
      HazelcastCluster.awaitSafe(first, 3);
      System.out.println(READY + cluster.uri());
      System.in.readAllBytes();
    }
  }
}
