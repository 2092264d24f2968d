package dev.chord.internal.proxy;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ServerSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * Stands between clients and a server on loopback, to count their traffic and to break it. It
 * listens on 127.0.0.1 and connects to no other address. Thread-safe.
 */
public final class FaultProxy implements AutoCloseable {
  private volatile int targetPort;
  private final ServerSocket listener;
  private final Set<Link> links = ConcurrentHashMap.newKeySet();
  private final AtomicLong bytesToServer = new AtomicLong();
  private final AtomicLong bytesToClient = new AtomicLong();
  private final AtomicLong roundTrips = new AtomicLong();
  private final AtomicReference<@Nullable Drop> nextDrop = new AtomicReference<>();
  private final AtomicReference<@Nullable Stall> stall = new AtomicReference<>();
  private volatile boolean refusing;
  private volatile boolean silent;

  private record Drop(boolean thenRefuse, CompletableFuture<Void> done) {}

  private record Stall(
      AtomicInteger repliesLeft, CompletableFuture<Void> held, CompletableFuture<Void> over) {
    void pass(boolean beginsReply) {
      if (beginsReply && repliesLeft.getAndDecrement() <= 0) {
        held.complete(null);
      }
      if (held.isDone()) {
        over.join();
      }
    }
  }

  private FaultProxy(int targetPort, ServerSocket listener) throws IOException {
    this.targetPort = targetPort;
    this.listener = listener;
    listener.bind(loopback(0), 128);
  }

  /** Starts a proxy for the server on this loopback port. */
  public static FaultProxy to(int targetPort) {
    return to(targetPort, ServerSocketFactory.getDefault());
  }

  /** Starts a proxy that meets its clients on such sockets, as of TLS, and the server on plain. */
  public static FaultProxy to(int targetPort, ServerSocketFactory sockets) {
    try {
      FaultProxy proxy = new FaultProxy(targetPort, sockets.createServerSocket());
      spawn(proxy::accept);
      return proxy;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the loopback port that clients connect to. */
  public int port() {
    return listener.getLocalPort();
  }

  /**
   * Lets so many more replies through, and holds back all later ones until {@link #resume}.
   *
   * @return completes when the first reply is held back
   */
  public CompletableFuture<Void> stallAfter(int replies) {
    Stall next =
        new Stall(new AtomicInteger(replies), new CompletableFuture<>(), new CompletableFuture<>());
    replaceStall(next);
    return next.held().copy();
  }

  private void replaceStall(@Nullable Stall next) {
    Stall ended = stall.getAndSet(next);
    if (ended != null) {
      ended.over().complete(null);
    }
  }

  /** Closes every open connection. New ones work. */
  public void cut() {
    links.forEach(Link::close);
  }

  /** Closes every open connection, and leads new ones to the server on another loopback port. */
  public void redirect(int port) {
    targetPort = port;
    cut();
  }

  /** Closes every open connection, and each new one at once, until {@link #resume}. */
  public void refuse() {
    refusing = true;
    cut();
  }

  /** Keeps connections open but discards all that they carry, until {@link #resume}. */
  public void blackHole() {
    silent = true;
  }

  /** Discards all that the open connections carry, as a NAT that forgot them. New ones work. */
  public void forgetConnections() {
    links.forEach(link -> link.lostBytes = true);
  }

  /**
   * Ends a stall, {@link #refuse} and {@link #blackHole}. Connections that lost bytes are closed.
   */
  public void resume() {
    replaceStall(null);
    silent = false;
    links.stream().filter(link -> link.lostBytes).forEach(Link::close);
    refusing = false;
  }

  /**
   * Forwards the next request, waits for the server to answer it, and closes that connection
   * instead of passing the answer on.
   *
   * @return completes when the answer has been dropped
   */
  public CompletableFuture<Void> dropNextReply() {
    return arm(false);
  }

  /** Like {@link #dropNextReply}, and from that moment like {@link #refuse}. */
  public CompletableFuture<Void> dropNextReplyThenRefuse() {
    return arm(true);
  }

  private CompletableFuture<Void> arm(boolean thenRefuse) {
    Drop drop = new Drop(thenRefuse, new CompletableFuture<>());
    nextDrop.set(drop);
    return drop.done();
  }

  /** Returns the bytes forwarded from clients to the server. */
  public long bytesToServer() {
    return bytesToServer.get();
  }

  /** Returns the bytes forwarded from the server to clients. */
  public long bytesToClient() {
    return bytesToClient.get();
  }

  /** Returns how often the server began to answer after a client had sent something. */
  public long roundTrips() {
    return roundTrips.get();
  }

  /** Returns the number of open connections. */
  public int connections() {
    return links.size();
  }

  /** Sets the counts of bytes and round trips to zero. */
  public void resetCounts() {
    bytesToServer.set(0);
    bytesToClient.set(0);
    roundTrips.set(0);
  }

  @Override
  public void close() {
    closeQuietly(listener);
    refuse();
    replaceStall(null);
  }

  private static InetSocketAddress loopback(int port) throws IOException {
    return new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port);
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        Link link = new Link(listener.accept());
        // Listed before the flag is read, so that a concurrent refuse() cannot miss it.
        links.add(link);
        if (refusing) {
          link.close();
        } else {
          spawn(link::carryRequests);
        }
      } catch (IOException closed) {
        // The loop's condition tells whether it was the listener.
      }
    }
  }

  private static void spawn(Runnable task) {
    Thread thread = new Thread(task, "tcp-proxy");
    thread.setDaemon(true);
    thread.start();
  }

  private static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException alreadyBroken) {
      // There is nothing left to release.
    }
  }

  /** One client's connection, and ours to the server. Counts change before bytes move on. */
  private final class Link {
    private final Socket client;
    private final Socket server = new Socket();
    private volatile boolean awaitsReply;
    private volatile boolean lostBytes;
    private volatile @Nullable Drop drop;

    Link(Socket client) {
      this.client = client;
    }

    void carryRequests() {
      try {
        server.connect(loopback(targetPort), 10_000);
        server.setTcpNoDelay(true);
        client.setTcpNoDelay(true);
        spawn(this::carryReplies);
        InputStream in = client.getInputStream();
        OutputStream out = server.getOutputStream();
        byte[] buffer = new byte[65_536];
        for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
          if (!discards()) {
            if (drop == null) {
              drop = nextDrop.getAndSet(null);
            }
            awaitsReply = true;
            bytesToServer.addAndGet(n);
            out.write(buffer, 0, n);
          }
        }
      } catch (IOException ended) {
        // Either side went away, and the other follows.
      } finally {
        close();
      }
    }

    private void carryReplies() {
      try {
        InputStream in = server.getInputStream();
        OutputStream out = client.getOutputStream();
        byte[] buffer = new byte[65_536];
        for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
          Drop due = drop;
          if (due != null) {
            if (due.thenRefuse()) {
              refuse();
            }
            close();
            due.done().complete(null);
            return;
          }
          if (!discards()) {
            boolean beginsReply = awaitsReply;
            if (beginsReply) {
              awaitsReply = false;
              roundTrips.incrementAndGet();
            }
            Stall current = stall.get();
            if (current != null) {
              current.pass(beginsReply);
            }
            bytesToClient.addAndGet(n);
            out.write(buffer, 0, n);
          }
        }
      } catch (IOException ended) {
        // Either side went away, and the other follows.
      } finally {
        close();
      }
    }

    /** A stream with a gap is of no use, so a link that has lost bytes never carries more. */
    private boolean discards() {
      if (silent) {
        lostBytes = true;
        if (!silent) {
          close(); // resume() ran in between, and may not have seen the flag.
        }
      }
      return lostBytes;
    }

    void close() {
      links.remove(this);
      closeQuietly(client);
      closeQuietly(server);
    }
  }
}
