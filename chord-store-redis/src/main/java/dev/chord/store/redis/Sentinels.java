package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds a master through its Sentinels, and listens to one of them for a failover: a master that
 * has been replaced may go on accepting writes for seconds, and loses them all. Lettuce's own
 * lookup ends at the first Sentinel that it can reach, even if that one does not know the master.
 */
final class Sentinels implements Subscriber.Listener {
  private static final byte[] SWITCHES = "+switch-master".getBytes(UTF_8);

  private record Answer(Connector sentinel, Address master) {}

  private final String masterName;
  private final List<Connector> sentinels;
  private final Function<Address, Connector> connectors;
  private final Duration timeout;
  private final Subscriber subscriber;
  private final AtomicReference<@Nullable Address> master = new AtomicReference<>();
  private volatile Runnable onFailover = () -> {};

  /** Asked first, because the others may not yet know of a failover that this one announces. */
  private volatile int listenedTo;

  /**
   * Creates the group without connecting.
   *
   * @param connectors gives the connector to a master at an address
   */
  Sentinels(
      String masterName,
      List<Connector> sentinels,
      Function<Address, Connector> connectors,
      Duration timeout) {
    this.masterName = masterName;
    this.sentinels = sentinels;
    this.connectors = connectors;
    this.timeout = timeout;
    Connector informed = Connector.lookingUp("a Sentinel", this::chooseSentinel);
    subscriber =
        new Subscriber(failures -> informed, SWITCHES, this, timeout, new OneTimeWarning());
  }

  /** Returns the connector that asks for the master's address each time that it connects. */
  Connector master() {
    return Connector.lookingUp(
        "the Sentinels' Redis master '" + masterName + "'",
        () -> connectors.apply(lookUp().master()));
  }

  /** Starts listening. The action runs, on any thread, when the master's address has changed. */
  void start(Runnable action) {
    onFailover = action;
    subscriber.start();
  }

  void close() {
    subscriber.close();
  }

  /** Reads {@code name old-host old-port new-host new-port}. */
  @Override
  public void message(byte[] message) {
    String[] words = new String(message, UTF_8).split(" ", -1);
    if (words.length == 5 && words[0].equals(masterName)) {
      masterIsAt(new Address(words[3], Integer.parseInt(words[4])));
    }
  }

  /** A failover may have been announced while nobody listened. */
  @Override
  public void subscribed(boolean again) {
    lookUp();
  }

  private Connector chooseSentinel() {
    Connector sentinel = lookUp().sentinel();
    listenedTo = sentinels.indexOf(sentinel);
    return sentinel;
  }

  private Answer lookUp() {
    // One timeout to connect, and one for the reply.
    Deadline deadline = Deadline.after(timeout.multipliedBy(2));
    Answer answer = FirstAnswer.of("the Sentinels", sentinels, listenedTo, this::ask, deadline);
    masterIsAt(answer.master());
    return answer;
  }

  private void masterIsAt(Address address) {
    Address before = master.getAndSet(address);
    if (before != null && !before.equals(address)) {
      onFailover.run();
    }
  }

  private Answer ask(Connector sentinel) {
    Link link;
    try {
      link = Link.open(sentinel, timeout).join();
    } catch (CompletionException e) {
      throw Failures.ofConnecting(sentinel.name(), e);
    }
    Request request = Request.of(CommandType.SENTINEL, "GET-MASTER-ADDR-BY-NAME", masterName);
    Reply reply = link.exchange(request, Deadline.after(timeout));
    link.close();
    link.ended().join();
    if (reply instanceof Reply.Refused refused) {
      throw Failures.ofRefusal(sentinel.name(), refused.error());
    }
    if (reply instanceof Reply.Answered address && address.values().size() == 2) {
      return new Answer(sentinel, new Address(address.text(0), Integer.parseInt(address.text(1))));
    }
    throw new StoreUnavailableException(
        "The Sentinel " + sentinel.address() + " gave no address for '" + masterName + "'");
  }
}
