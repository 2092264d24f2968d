package dev.chord.store.redis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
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

  private final Function<Address, Connector> connectors;
  private final boolean byName;
  private final Settings settings;
  private final OneTimeWarning evictionWarning = new OneTimeWarning();
  private final List<Address> seeds;
  private final Map<Address, Node> nodes = new ConcurrentHashMap<>();
  private final AtomicReferenceArray<@Nullable Address> owners =
      new AtomicReferenceArray<>(SlotHash.SLOT_COUNT);
  private final AtomicInteger turn = new AtomicInteger();
  private final AtomicLong refreshedAt = new AtomicLong(System.nanoTime());
  private volatile List<Address> known;
  private volatile @Nullable ClusterView adopted;
  private volatile boolean closed;

  /**
   * Creates the topology without connecting.
   *
   * @param byName whether to reach nodes by the host names that they announce, and by their IP
   *     addresses only if that fails
   */
  Cluster(
      List<Address> seeds,
      Function<Address, Connector> connectors,
      boolean byName,
      Settings settings) {
    this.seeds = seeds;
    this.connectors = connectors;
    this.byName = byName;
    this.settings = settings;
    known = seeds;
  }

  @Override
  public Node ownerOf(int slot) {
    Address owner = owners.get(slot);
    return owner == null ? any() : node(owner);
  }

  /** Returns the masters and replicas, as last seen. */
  List<Node> members() {
    ClusterView view = adopted;
    return (view == null ? known : view.members()).stream().map(this::node).toList();
  }

  /** Returns one slot of each master, as last seen. */
  List<Integer> slotOfEachMaster() {
    ClusterView view = adopted;
    return view == null
        ? List.of()
        : view.owned().values().stream().map(slots -> slots.nextSetBit(0)).toList();
  }

  @Override
  public Node any() {
    List<Address> addresses = known;
    return node(addresses.get(Math.floorMod(turn.getAndIncrement(), addresses.size())));
  }

  @Override
  public @Nullable Node redirect(String error, Node from, Link link, Deadline deadline) {
    boolean moved = error.startsWith("MOVED ");
    if (!moved && !error.startsWith("ASK ")) {
      return null;
    }
    String[] words = error.split(" ", -1);
    Address named = Address.parse(words[2], address(from).host());
    if (member(named) == null && !nodes.containsKey(named)) {
      // A new node may have a host name, which the redirect need not give and TLS may require.
      if (link.exchange(viewRequest(), deadline) instanceof Reply.Answered answer) {
        adopt(parse(answer, from));
      }
    }
    Address target = requireNonNullElse(member(named), named);
    if (moved) {
      owners.set(Integer.parseInt(words[1]), target);
      refreshSoon();
    }
    return node(target);
  }

  private @Nullable Address member(Address named) {
    ClusterView view = adopted;
    return view == null ? null : view.member(named);
  }

  private static Request viewRequest() {
    return Request.of(CommandType.CLUSTER, "NODES");
  }

  @Override
  public void refreshSoon() {
    long last = refreshedAt.get();
    long now = System.nanoTime();
    if (now - last >= REFRESH_NANOS && refreshedAt.compareAndSet(last, now)) {
      Node node = any();
      var unused =
          node.connect()
              .thenCompose(
                  link -> {
                    Request request = viewRequest();
                    link.send(List.of(request));
                    link.expectReply(request);
                    return request.future();
                  })
              .thenAccept(values -> adopt(parse(new Reply.Answered(values), node)));
    }
  }

  @Override
  public int slot(byte[] key) {
    return SlotHash.getSlot(key);
  }

  @Override
  public void connect(Dispatcher dispatcher, Deadline deadline) {
    adopt(bestView(dispatcher, deadline));
  }

  @Override
  public List<KeyScan.Pass> passes(Dispatcher dispatcher, Deadline deadline) {
    List<KeyScan.Pass> passes = new ArrayList<>();
    completeView(dispatcher, deadline)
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

  /**
   * Returns a view with an owner for every slot. A node that has just joined, or has been removed,
   * knows of none, and a scan that trusted it would skip their keys.
   */
  private ClusterView completeView(Dispatcher dispatcher, Deadline deadline) {
    ClusterView view = dispatcher.retry(() -> bestView(dispatcher, deadline), deadline);
    if (!view.isComplete()) {
      throw incomplete();
    }
    adopt(view);
    return view;
  }

  /** Returns the first complete view that a node gives; failing that, any view. */
  private ClusterView bestView(Dispatcher dispatcher, Deadline deadline) {
    AtomicReference<@Nullable ClusterView> latest = new AtomicReference<>();
    Function<Address, ClusterView> ask =
        address -> {
          Node node = node(address);
          Call call = dispatcher.runOnce(node, deadline, CommandType.CLUSTER, "NODES");
          ClusterView view = parse(call.answer(), node);
          latest.set(view);
          if (!view.isComplete()) {
            throw incomplete();
          }
          return view;
        };
    try {
      return FirstAnswer.of("the Redis Cluster", known, turn.getAndIncrement(), ask, deadline);
    } catch (StoreException e) {
      ClusterView view = latest.get();
      if (view == null) {
        throw e;
      }
      return view;
    }
  }

  private static StoreUnavailableException incomplete() {
    return new StoreUnavailableException(
        "No node of the Redis Cluster that answers knows a master for every slot");
  }

  private ClusterView parse(Reply.Answered answer, Node from) {
    return ClusterView.parse(answer.text(0), address(from), byName);
  }

  private void adopt(ClusterView view) {
    if (view.owned().isEmpty()) {
      return; // A node that is new, or was reset, knows less than we do.
    }
    adopted = view;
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
    Connector connector = connectors.apply(address);
    if (byName) {
      connector =
          connector.orElse(
              () ->
                  Optional.ofNullable(adopted).map(v -> v.aliases().get(address)).map(connectors));
    }
    // A replica redirects every key, so it does no harm, and it can tell who its master is.
    return new Node(connector, settings, false, evictionWarning);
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
    public List<KeyScan.Pass> followUps(Dispatcher dispatcher, Deadline deadline) {
      Call call = dispatcher.run(Call.query(node(), CommandType.CLUSTER, "NODES"), deadline);
      ClusterView own = parse(call.answer(), node());
      ClusterView view =
          own.isComplete() ? own : own.withOwnersOf(completeView(dispatcher, deadline));
      List<KeyScan.Pass> followUps = new ArrayList<>();
      view.elsewhere(slots)
          .forEach(
              (holder, moved) -> {
                // Until a migration ends, its target still names the source as the owner.
                if (!holder.equals(source)) {
                  followUps.add(new SlotPass(holder, moved, view.self()));
                }
              });
      return followUps;
    }
  }
}
