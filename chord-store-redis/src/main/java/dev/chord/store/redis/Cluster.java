package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Routes keys to the masters of a Redis Cluster. Lettuce's cluster connection hides which
 * connection ran a command and reconnects underneath it, so it cannot place a {@code WAIT}, nor
 * tell a redirect from a resend. Here each node is a plain connection.
 *
 * <p>The slot map is only a guess, which redirects correct. After a redirect or a failure, the next
 * node in turn is asked for its view, in the background.
 */
final class Cluster implements Topology {
  private static final long REFRESH_NANOS = MILLISECONDS.toNanos(100);
  private static final byte[] NODES = "NODES".getBytes(US_ASCII);

  private final Function<Address, Connector> connectors;
  private final boolean byName;
  private final Duration patience;
  private final List<Address> seeds;
  private final Map<Address, Node> nodes = new ConcurrentHashMap<>();
  private final AtomicReferenceArray<@Nullable Address> owners =
      new AtomicReferenceArray<>(SlotHash.SLOT_COUNT);
  private final AtomicInteger turn = new AtomicInteger();
  private final AtomicLong refreshedAt = new AtomicLong(System.nanoTime());
  private volatile List<Address> known;
  private volatile boolean closed;

  /**
   * Creates the topology without connecting.
   *
   * @param byName whether to reach nodes by the host names that they announce
   */
  Cluster(
      List<Address> seeds,
      Function<Address, Connector> connectors,
      boolean byName,
      Duration patience) {
    this.seeds = seeds;
    this.connectors = connectors;
    this.byName = byName;
    this.patience = patience;
    known = seeds;
  }

  @Override
  public Node owner(byte[] key) {
    Address owner = owners.get(SlotHash.getSlot(key));
    return owner == null ? any() : node(owner);
  }

  @Override
  public Node any() {
    List<Address> addresses = known;
    return node(addresses.get(Math.floorMod(turn.getAndIncrement(), addresses.size())));
  }

  @Override
  public @Nullable Node follow(String error, Node from) {
    boolean moved = error.startsWith("MOVED ");
    if (!moved && !error.startsWith("ASK ")) {
      return null;
    }
    String[] words = error.split(" ", -1);
    Address target = Address.parse(words[2], address(from).host());
    if (moved) {
      owners.set(Integer.parseInt(words[1]), target);
      suspect();
    }
    return node(target);
  }

  @Override
  public void suspect() {
    long last = refreshedAt.get();
    long now = System.nanoTime();
    if (now - last >= REFRESH_NANOS && refreshedAt.compareAndSet(last, now)) {
      Node node = any();
      var unused =
          node.connect()
              .thenCompose(
                  link -> {
                    Request request = Request.of(CommandType.CLUSTER, "NODES");
                    link.send(List.of(request));
                    link.watch(request);
                    return request.future();
                  })
              .thenAccept(values -> adopt(parse(new Reply.Answered(values), node)));
    }
  }

  @Override
  public boolean together(byte[] key, byte[] other) {
    return SlotHash.getSlot(key) == SlotHash.getSlot(other);
  }

  @Override
  public void open(Dispatcher dispatcher, Runnable resubscribe, Deadline deadline) {
    ClusterView view = view(null, dispatcher, deadline);
    adopt(view.isComplete() ? view : findCompleteView(dispatcher, deadline).orElse(view));
  }

  @Override
  public List<KeyScan.Pass> passes(Dispatcher dispatcher, Deadline deadline) {
    List<KeyScan.Pass> passes = new ArrayList<>();
    completed(view(null, dispatcher, deadline), dispatcher, deadline)
        .owned()
        .forEach((owner, slots) -> passes.add(new SlotPass(owner, slots, null)));
    return passes;
  }

  @Override
  public CompletableFuture<Void> close() {
    closed = true;
    return CompletableFuture.allOf(
        nodes.values().stream().map(Node::close).toArray(CompletableFuture<?>[]::new));
  }

  private ClusterView view(@Nullable Node node, Dispatcher dispatcher, Deadline deadline) {
    Call call = dispatcher.run(Call.query(node, CommandType.CLUSTER, NODES), deadline);
    return parse(call.answer(), call.node());
  }

  /**
   * Gives a view the owners that another node knows, if it lacks some. A node that has just joined,
   * or has been removed, knows of none, and a scan by its word would skip their keys.
   */
  private ClusterView completed(ClusterView view, Dispatcher dispatcher, Deadline deadline) {
    if (view.isComplete()) {
      return view;
    }
    ClusterView other =
        findCompleteView(dispatcher, deadline)
            .orElseThrow(
                () ->
                    new StoreUnavailableException(
                        "No node of the Redis Cluster that answers knows a master for every slot"));
    return new ClusterView(view.self(), other.members(), other.owned(), view.leaving());
  }

  private Optional<ClusterView> findCompleteView(Dispatcher dispatcher, Deadline deadline) {
    for (Address address : known) {
      try {
        // One attempt to connect: the dispatcher would spend all the time on a node that is down.
        node(address).link(false, deadline);
        ClusterView view = view(node(address), dispatcher, deadline);
        if (view.isComplete()) {
          return Optional.of(view);
        }
      } catch (StoreException e) {
        // Another node may answer.
      }
    }
    return Optional.empty();
  }

  private ClusterView parse(Reply.Answered answer, Node from) {
    return ClusterView.parse(answer.text(0), address(from), byName);
  }

  private void adopt(ClusterView view) {
    if (view.owned().isEmpty()) {
      return; // A node that is new, or was reset, knows less than we do.
    }
    view.owned().forEach((owner, slots) -> slots.stream().forEach(slot -> owners.set(slot, owner)));
    List<Address> addresses = new ArrayList<>(view.members());
    seeds.stream().filter(seed -> !view.members().contains(seed)).forEach(addresses::add);
    known = List.copyOf(addresses);
    nodes.forEach(
        (address, node) -> {
          if (!addresses.contains(address) && nodes.remove(address, node)) {
            var unused = node.close();
          }
        });
  }

  private Node node(Address address) {
    Node node = nodes.get(address);
    if (node == null) {
      node = nodes.computeIfAbsent(address, this::newNode);
      if (closed) {
        var unused = node.close();
      }
    }
    return node;
  }

  private Node newNode(Address address) {
    // A replica redirects every key, so it does no harm, and it can tell who its master is.
    return new Node(connectors.apply(address), patience, false);
  }

  private static Address address(Node node) {
    return requireNonNull(node.connector().address());
  }

  /** A scan of one node for some slots, which then follows those that have moved on. */
  private final class SlotPass implements KeyScan.Pass {
    private final Address address;
    private final BitSet slots;
    private final @Nullable Address source;

    SlotPass(Address address, BitSet slots, @Nullable Address source) {
      this.address = address;
      this.slots = slots;
      this.source = source;
    }

    @Override
    public Node node() {
      return Cluster.this.node(address);
    }

    @Override
    public boolean covers(byte[] key) {
      return slots.get(SlotHash.getSlot(key));
    }

    @Override
    public List<KeyScan.Pass> sequels(Dispatcher dispatcher, Deadline deadline) {
      ClusterView view = completed(view(node(), dispatcher, deadline), dispatcher, deadline);
      List<KeyScan.Pass> sequels = new ArrayList<>();
      view.elsewhere(slots)
          .forEach(
              (holder, moved) -> {
                // Until a migration ends, its target still names the source as the owner.
                if (!holder.equals(source)) {
                  sequels.add(new SlotPass(holder, moved, view.self()));
                }
              });
      return sequels;
    }
  }
}
