package dev.chord.browser;

import dev.chord.demo.Demo;
import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.Ports;

/** {@code bin/demo --web} in a JVM of its own, which can be killed and started again. */
final class DemoServer implements AutoCloseable {
  final int port = Ports.free();
  private final ChildJvm.Builder command;
  private ChildJvm jvm;

  /** Begins to start the server. */
  DemoServer(String store) {
    command =
        ChildJvm.of(Demo.class)
            .flags("-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1")
            .args("--web", "--port", port, store);
    jvm = command.start();
  }

  static String url(int port) {
    return "http://" + Ports.LOOPBACK + ":" + port + "/";
  }

  /** Waits until the server has printed its address and its warning. */
  void awaitStart() {
    jvm.awaitLine(url(port));
    jvm.awaitLine("can read and write any context");
  }

  void killAndRestart() {
    jvm.kill();
    jvm = command.start();
    awaitStart();
  }

  @Override
  public void close() {
    jvm.close();
  }
}
