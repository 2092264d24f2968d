package dev.chord.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class ChildJvmTest {

  @Test
  void passesFlagsArgumentsAndInputAndReportsTheExit() {
    try (ChildJvm child =
        ChildJvm.of(Echo.class)
            .classPath(ChildJvm.locationOf(Echo.class))
            .flags("-Dgreeting=hello")
            .args(7)
            .start()) {
      child.send("world");

      assertThat(child.awaitLine("hello")).isEqualTo("hello world");
      assertThat(child.awaitExit()).isEqualTo(7);
      assertThatThrownBy(() -> child.awaitLine("hello")).hasMessageContaining("hello world");
    }
  }

  @Test
  void aChildEndsWhenItsParentIsKilled() throws IOException {
    try (ServerSocket server = new ServerSocket()) {
      server.bind(Ports.address(0));
      server.setSoTimeout(120_000);
      try (ChildJvm parent = ChildJvm.of(Parent.class).args(server.getLocalPort()).start();
          Socket grandchild = server.accept()) {
        parent.kill();

        grandchild.setSoTimeout(120_000);
        assertThat(grandchild.getInputStream().read()).isEqualTo(-1);
      }
    }
  }

  static final class Echo {
    public static void main(String[] args) throws IOException {
      String input = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
      System.out.println(System.getProperty("greeting") + " " + input);
      System.exit(Integer.parseInt(args[0]));
    }
  }

  static final class Parent {
    public static void main(String[] args) {
      ChildJvm.of(Grandchild.class).args(args[0]).start().awaitExit();
    }
  }

  static final class Grandchild {
    public static void main(String[] args) throws Exception {
      InetSocketAddress server = Ports.address(Integer.parseInt(args[0]));
      try (Socket socket = new Socket()) {
        socket.connect(server);
        new CountDownLatch(1).await();
      }
    }
  }
}
