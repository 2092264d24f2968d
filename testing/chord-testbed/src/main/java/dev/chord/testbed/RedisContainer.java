package dev.chord.testbed;

import com.github.dockerjava.api.model.PortBinding;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.AbstractWaitStrategy;
import org.testcontainers.utility.DockerImageName;

/** Redis in a container, published on loopback only. */
final class RedisContainer implements RedisServer {
  private static final int INNER_PORT = 6379;

  private final GenericContainer<?> container;
  private final int port;

  private RedisContainer(GenericContainer<?> container, int port) {
    this.container = container;
    this.port = port;
  }

  static RedisServer start(List<String> options) {
    int port = Ports.free();
    PortBinding binding = PortBinding.parse(Ports.LOOPBACK + ":" + port + ":" + INNER_PORT);
    List<String> command = new ArrayList<>(List.of("redis-server", "--save", ""));
    command.addAll(options);
    GenericContainer<?> container = new GenericContainer<>(DockerImageName.parse("redis:7-alpine"));
    container.addExposedPort(INNER_PORT);
    container.setCommand(command.toArray(String[]::new));
    container.withCreateContainerCmdModifier(
        create -> Objects.requireNonNull(create.getHostConfig()).withPortBindings(binding));
    container.waitingFor(new AnswersOnLoopback(port));
    container.start(); // Removes the container if it fails.
    return new RedisContainer(container, port);
  }

  @Override
  public int port() {
    return port;
  }

  @Override
  public void close() {
    container.stop();
  }

  /** Redis is up at once in a running container, but a remote engine's loopback is not ours. */
  private static final class AnswersOnLoopback extends AbstractWaitStrategy {
    private static final int LIMIT_SECONDS = 5;
    private final int port;

    AnswersOnLoopback(int port) {
      this.port = port;
    }

    @Override
    protected void waitUntilReady() {
      Poll.until("Redis answers on this machine", LIMIT_SECONDS, () -> Resp.answers(port));
    }
  }
}
