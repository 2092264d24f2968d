package dev.chord.store.redis;

import static java.util.Objects.requireNonNull;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One command through all its tries. It ends answered, failed for certain, or in doubt. A call that
 * changes data is tried again only when it is certain that Redis has not run it. Used by one
 * thread.
 */
final class Call {
  private final CommandType type;
  private final byte[][] words;
  private final byte @Nullable [] key;
  private final boolean changes;
  private final @Nullable Node fixedNode;

  private boolean sendsBody;
  private @Nullable Node askedNode;
  private @Nullable Node node;
  private @Nullable Link link;
  private @Nullable Request request;

  private Reply.@Nullable Answered answer;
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

  /** A command that changes nothing, for one node or, given null, for any. */
  static Call query(@Nullable Node node, CommandType type, byte[]... words) {
    return new Call(type, words, null, false, node);
  }

  boolean changes() {
    return changes;
  }

  /** Picks the node for the next try. */
  Node route(Topology topology) {
    Node chosen = askedNode != null ? askedNode : fixedNode;
    if (chosen == null) {
      chosen = key == null ? topology.any() : topology.owner(key);
    }
    node = chosen;
    request = null;
    return chosen;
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
    link = on;
    request = new Request(sendsBody ? CommandType.EVAL : type, arguments);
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
    if (request == null) {
      return failure instanceof StoreUnavailableException;
    }
    Reply reply = link().await(request, deadline);
    if (reply instanceof Reply.Answered answered) {
      answer = answered;
      return false;
    }
    if (reply instanceof Reply.Refused refused) {
      return settleRefusal(refused.error(), topology);
    }
    topology.suspect();
    Throwable cause =
        reply instanceof Reply.Lost lost ? lost.cause() : ((Reply.Unsent) reply).cause();
    inDoubt = changes && reply instanceof Reply.Lost;
    // A last try that merely ran out of time says less than the one before it.
    if (inDoubt || failure == null || !(cause instanceof TimeoutException)) {
      failure = Failures.ofSilence(node().name(), cause);
    }
    return !inDoubt;
  }

  private boolean settleRefusal(String error, Topology topology) {
    String server = node().name();
    if (error.startsWith("NOSCRIPT") && !sendsBody) {
      sendsBody = true;
      failure = new StoreUnavailableException(server + " did not load the script in time");
      return true;
    }
    Node target = topology.follow(error, node());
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
      topology.suspect();
      return true;
    }
    return false;
  }

  /** Returns why it is unknown whether Redis ran the call, or null if that is known. */
  @Nullable StoreException doubt() {
    return inDoubt ? failure : null;
  }

  /** Returns whether the call is a write that Redis ran, or may have. */
  boolean mayHaveChanged() {
    return changes && (inDoubt || answer != null);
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

  /** Returns the link of the last try that was sent. */
  Link link() {
    return requireNonNull(link);
  }
}
