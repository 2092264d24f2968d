package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One command through all its tries. It ends answered, failed for certain, or in doubt. A call that
 * changes data is tried again only when it is certain that Redis has not run it. Used by one
 * thread.
 */
final class Call {
  private static final long CHECK_INTERVAL_NANOS = MILLISECONDS.toNanos(20);

  private record Sent(Link link, Request request) {}

  private final CommandType type;
  private final byte[][] words;
  private final byte @Nullable [] key;
  private final boolean changes;
  private final @Nullable Node fixedNode;

  private boolean sendsBody;
  private @Nullable Node askedNode;
  private @Nullable Node node;
  private @Nullable Node believedOwner;
  private @Nullable Sent sent;

  /** An earlier try of a read, on a link that has been replaced. It may still answer first. */
  private @Nullable Sent overtaken;

  private Reply.@Nullable Answered answer;
  private String refusal = "";
  private @Nullable StoreException failure;
  private boolean inDoubt;

  private Call(
      CommandType type,
      byte[][] words,
      byte @Nullable [] key,
      boolean changes,
      @Nullable Node fixedNode) {
    this.type = type;
    this.words = words;
    this.key = key;
    this.changes = changes;
    this.fixedNode = fixedNode;
  }

  /** A run of the {@link LogScript} on the node that has the key. */
  static Call script(byte[] key, byte[][] words, boolean changes) {
    return new Call(CommandType.EVALSHA, words, key, changes, null);
  }

  /** A command that changes nothing, for one node. */
  static Call query(Node node, CommandType type, byte[][] words) {
    return new Call(type, words, null, false, node);
  }

  static Call query(Node node, CommandType type, String... words) {
    return query(
        node, type, Arrays.stream(words).map(w -> w.getBytes(US_ASCII)).toArray(byte[][]::new));
  }

  /** Returns a {@code PING} that goes where this call would. */
  Call ping() {
    return new Call(CommandType.PING, new byte[0][], key, false, fixedNode);
  }

  boolean changes() {
    return changes;
  }

  /** Picks the node for the next try. */
  Node route(Topology topology) {
    believedOwner = owner(topology);
    node = askedNode != null ? askedNode : believedOwner;
    sent = null;
    return node;
  }

  private Node owner(Topology topology) {
    return key != null ? topology.owner(key) : requireNonNull(fixedNode);
  }

  /** Adds the next try to what is about to be sent on a link. */
  void prepare(Link on, List<Request> batch) {
    CommandArgs<byte[], byte[]> arguments = Request.arguments();
    if (type == CommandType.EVALSHA) {
      arguments.add(sendsBody ? LogScript.BODY : LogScript.DIGEST);
    }
    for (byte[] word : words) {
      arguments.add(word);
    }
    Request request = new Request(sendsBody ? CommandType.EVAL : type, arguments);
    sent = new Sent(on, request);
    if (askedNode != null) {
      batch.add(Request.of(CommandType.ASKING));
    }
    batch.add(request);
  }

  /** Notes why this try could not be sent. */
  void fail(StoreException cause) {
    failure = cause;
  }

  /** Waits for the end of this try, and returns whether another is safe and may help. */
  boolean settle(Topology topology, Deadline deadline) {
    askedNode = null;
    if (sent == null) {
      return failure instanceof StoreUnavailableException;
    }
    if (!changes && shouldReadElsewhere(sent, topology, deadline)) {
      failure = Failures.ofNoReply(node().name(), new TimeoutException());
      return true;
    }
    Reply reply = link().await(sent.request(), deadline);
    if (reply instanceof Reply.Answered answered) {
      answer = answered;
      return false;
    }
    if (reply instanceof Reply.Refused refused) {
      return settleRefusal(refused.error(), topology, deadline);
    }
    topology.refreshSoon();
    Throwable cause =
        reply instanceof Reply.Lost lost ? lost.cause() : ((Reply.Unsent) reply).cause();
    inDoubt = changes && reply instanceof Reply.Lost;
    // A last try that merely ran out of time says less than the one before it.
    if (inDoubt || failure == null || !(cause instanceof TimeoutException)) {
      failure = Failures.ofNoReply(node().name(), cause);
    }
    return !inDoubt;
  }

  /**
   * Waits for a read. If its link stays silent, a NAT may have dropped it, or a replica may have
   * taken over from a frozen master. Returns true as soon as either has given the read a better
   * place to go, and false when the wait has ended.
   */
  private boolean shouldReadElsewhere(Sent current, Topology topology, Deadline deadline) {
    Link link = current.link();
    Request request = current.request();
    long tolerated = Math.min(link.timeoutNanos() / 3, deadline.remainingNanos() / 2);
    while (!deadline.hasPassed() && !Thread.currentThread().isInterrupted()) {
      long left = tolerated - link.silentNanos(request);
      if (left <= 0 && !request.future().isDone()) {
        topology.refreshSoon();
        if (!owner(topology).equals(believedOwner)) {
          link.expectReply(request);
          return true;
        }
        // Only once: a large reply is slow on any link.
        if (overtaken == null && node().hasReplaced(link)) {
          overtaken = current;
          return true;
        } else if (overtaken == null) {
          node().replaceIfDead(link, request, deadline);
        }
      }
      long wait = Math.max(overtaken == null ? left : 0, CHECK_INTERVAL_NANOS);
      if (request.endsWithin(Math.min(wait, deadline.remainingNanos()))) {
        break;
      }
      if (overtaken != null && overtaken.request().isAnswered()) {
        sent = overtaken;
        break;
      }
    }
    return false;
  }

  private boolean settleRefusal(String error, Topology topology, Deadline deadline) {
    refusal = error;
    String server = node().name();
    if (error.startsWith("NOSCRIPT") && !sendsBody) {
      sendsBody = true;
      failure = new StoreUnavailableException(server + " did not load the script in time");
      return true;
    }
    Node target = topology.redirect(error, node(), link(), deadline);
    if (target != null) {
      askedNode = error.startsWith("ASK") ? target : null;
      failure = new StoreUnavailableException(server + " is handing the key over: " + error);
      return true;
    }
    if (Failures.isReadOnly(error)) {
      // The name may lead to the new master by now.
      node().disconnect();
    }
    failure = Failures.ofRefusal(server, error);
    if (failure instanceof StoreUnavailableException) {
      topology.refreshSoon();
      return true;
    }
    return false;
  }

  /** Returns why it is unknown whether Redis ran the call, or null if that is known. */
  @Nullable StoreException whyUnknown() {
    return inDoubt ? failure : null;
  }

  /** Returns whether the call is a write that Redis has not run and never will. */
  boolean isUnappliedWrite() {
    return changes && !inDoubt && answer == null;
  }

  boolean wasRefusedWith(String code) {
    return refusal.startsWith(code);
  }

  /** Returns the answer, or throws why there is none. */
  Reply.Answered answer() {
    if (answer == null) {
      throw requireNonNull(failure);
    }
    return answer;
  }

  /** Returns the node of the last try. */
  Node node() {
    return requireNonNull(node);
  }

  /** Returns the link of the last try, which must have been sent. */
  Link link() {
    return requireNonNull(sent).link();
  }
}
