package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.spi.Deadline;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.CommandOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A command that goes on the wire at most once, and not after its caller has given up, whatever the
 * options of the Lettuce client. Lettuce encodes a command each time it sends it. Any encoding but
 * a timely first one is a {@code PING}, which keeps requests and replies in step.
 */
final class Request extends Command<byte[], byte[], List<Object>> {
  private static final byte[] PING = "*1\r\n$4\r\nPING\r\n".getBytes(US_ASCII);

  private enum State {
    NEW,
    WITHDRAWN,
    SENT,
    REPEATED
  }

  private final AtomicReference<State> state = new AtomicReference<>(State.NEW);
  private final AsyncCommand<byte[], byte[], List<Object>> future = new AsyncCommand<>(this);
  private final long createdAt = System.nanoTime();

  Request(CommandType type, CommandArgs<byte[], byte[]> arguments) {
    super(type, new FlatListOutput(), arguments);
  }

  static Request of(CommandType type, String... words) {
    CommandArgs<byte[], byte[]> arguments = arguments();
    for (String word : words) {
      arguments.add(word);
    }
    return new Request(type, arguments);
  }

  static CommandArgs<byte[], byte[]> arguments() {
    return new CommandArgs<>(ByteArrayCodec.INSTANCE);
  }

  @Override
  public void encode(ByteBuf buffer) {
    if (state.compareAndSet(State.NEW, State.SENT)) {
      super.encode(buffer);
    } else {
      state.compareAndSet(State.SENT, State.REPEATED);
      buffer.writeBytes(PING);
    }
  }

  /** Returns what is given to Lettuce, which completes it when the reply arrives. */
  AsyncCommand<byte[], byte[], List<Object>> future() {
    return future;
  }

  long ageNanos() {
    return System.nanoTime() - createdAt;
  }

  /** Waits for a while, and returns whether the request has ended, in any way. */
  boolean endsWithin(long nanos) {
    try {
      future.get(nanos, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException | CancellationException e) {
      // It is for await to tell these apart.
    }
    return future.isDone();
  }

  /** Returns whether a reply has come that is no error. */
  boolean isAnswered() {
    return future.isDone() && !future.isCompletedExceptionally();
  }

  /** Waits for the reply; without one, withdraws the request if it has not left yet. */
  Reply await(Deadline deadline) {
    try {
      List<Object> values = future.get(deadline.remainingNanos(), NANOSECONDS);
      return state.get() == State.SENT
          ? new Reply.Answered(values)
          : giveUp(new IllegalStateException("the connection broke"));
    } catch (ExecutionException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      return cause instanceof RedisCommandExecutionException && state.get() == State.SENT
          ? new Reply.Refused(String.valueOf(cause.getMessage()))
          : giveUp(cause);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return giveUp(e);
    } catch (TimeoutException | CancellationException e) {
      return giveUp(e);
    }
  }

  private Reply giveUp(Throwable cause) {
    state.compareAndSet(State.NEW, State.WITHDRAWN);
    return state.get() == State.WITHDRAWN ? new Reply.Unsent(cause) : new Reply.Lost(cause);
  }

  private static final class FlatListOutput extends CommandOutput<byte[], byte[], List<Object>> {
    FlatListOutput() {
      super(ByteArrayCodec.INSTANCE, new ArrayList<>(2));
    }

    @Override
    public void set(@Nullable ByteBuffer bytes) {
      byte[] copy = new byte[bytes == null ? 0 : bytes.remaining()];
      if (bytes != null) {
        bytes.get(copy);
      }
      output.add(copy);
    }

    @Override
    public void set(long integer) {
      output.add(integer);
    }
  }
}
