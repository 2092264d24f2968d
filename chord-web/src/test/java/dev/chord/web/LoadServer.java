package dev.chord.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Chord;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/** A server in a JVM of its own. For each line that it reads, it prints its heap and threads. */
public final class LoadServer {
  private LoadServer() {}

  public static void main(String[] args) throws Exception {
    ChordEndpoint endpoint =
        ChordEndpoint.builder(Chord.open("memory:"), (user, id) -> Access.readWrite())
            .maxWritesPerSecond(1_000_000)
            .heartbeat(Duration.ofMinutes(5))
            .build();
    System.out.println("port " + new Site(Container.valueOf(args[0]), endpoint).port);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String label = in.readLine(); label != null; label = in.readLine()) {
      System.gc();
      long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
      System.out.println(label + " " + heap + " " + Thread.getAllStackTraces().size());
    }
  }
}
