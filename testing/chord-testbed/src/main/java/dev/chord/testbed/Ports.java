package dev.chord.testbed;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Finds free loopback ports. They lie below the range from which systems pick the local ports of
 * outgoing connections, so one stays free while its server restarts. No port is given out twice in
 * one JVM. Thread-safe.
 */
public final class Ports {
  /** The address that every server of the testbed binds. */
  public static final String LOOPBACK = "127.0.0.1";

  private static final int FIRST = 10_240;
  private static final int LIMIT = 32_768;
  private static final int TRIES = 500;
  private static final Set<Integer> GIVEN = new HashSet<>();

  private Ports() {}

  /** Returns a port on which nothing listens. */
  public static int free() {
    return freeWithOffset(0);
  }

  /** Returns a free port for which the port {@code offset} higher is free as well. */
  public static synchronized int freeWithOffset(int offset) {
    for (int i = 0; i < TRIES; i++) {
      int port = ThreadLocalRandom.current().nextInt(FIRST, LIMIT - offset);
      if (isFree(port) && (offset == 0 || isFree(port + offset))) {
        GIVEN.add(port);
        GIVEN.add(port + offset);
        return port;
      }
    }
    throw new IllegalStateException("No free loopback port after " + TRIES + " tries");
  }

  /** Returns the socket address of a loopback port. */
  public static InetSocketAddress address(int port) {
    try {
      return new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port);
    } catch (IOException impossible) {
      throw new AssertionError(impossible);
    }
  }

  private static boolean isFree(int port) {
    if (GIVEN.contains(port)) {
      return false;
    }
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(address(port));
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
