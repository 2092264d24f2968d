package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.internal.web.live.Transport;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Writes a response from any thread without blocking.
 *
 * <p>A container reuses a finished response for another request, so the lock keeps every write
 * before the end. Completing takes the container's own locks, and so happens outside this one.
 * Filters may still set headers until the container first says that writing is possible, so the
 * response is left alone until then.
 */
final class AsyncResponse implements Transport, WriteListener, AsyncListener {
  private final AsyncContext async;
  private final HttpServletResponse response;
  private final ServletOutputStream out;
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final ProblemType late;

  private boolean writable;
  private boolean replied;
  private boolean closing;
  private boolean finished;
  private @Nullable Reply head;
  private byte @Nullable [] unwritten;
  private boolean unflushed;
  private @Nullable Runnable sent;

  private AsyncResponse(AsyncContext async, HttpServletResponse response, ProblemType late)
      throws IOException {
    this.late = late;
    this.async = async;
    this.response = response;
    out = response.getOutputStream();
  }

  /**
   * Takes the response over from the container's thread.
   *
   * @param late the answer if there is none by the timeout
   */
  static AsyncResponse start(
      HttpServletRequest request, HttpServletResponse response, Duration timeout, ProblemType late)
      throws IOException {
    AsyncResponse result = new AsyncResponse(request.startAsync(request, response), response, late);
    result.async.setTimeout(timeout.toMillis());
    result.async.addListener(result);
    result.out.setWriteListener(result);
    return result;
  }

  /** Sends a whole answer, and ends. Only the first counts. */
  void reply(Reply reply) {
    synchronized (this) {
      if (replied) {
        return;
      }
      replied = true;
      begin(reply);
      sent = this::finish;
    }
    write();
  }

  /** Sets the status and headers, as soon as that is safe. */
  synchronized void begin(Reply reply) {
    if (!writable) {
      head = reply;
    } else if (!finished) {
      byte[] body = reply.begin(response);
      if (body.length > 0) {
        unwritten = body;
      }
    }
  }

  void whenEnded(Runnable action) {
    var unused = ended.thenRun(action);
  }

  @Override
  public void send(String text, Runnable callback) {
    synchronized (this) {
      unwritten = text.getBytes(UTF_8);
      unflushed = true;
      sent = callback;
    }
    write();
  }

  @Override
  public void close(Ending ending) {
    synchronized (this) {
      closing = true;
      if (!writable) {
        return;
      }
    }
    finish();
  }

  @Override
  public void onWritePossible() {
    Runnable next;
    synchronized (this) {
      writable = true;
      if (head != null) {
        begin(head);
        head = null;
      }
      next = closing ? this::finish : this::write;
    }
    next.run();
  }

  private void write() {
    Runnable next;
    try {
      next = writeWhileReady();
    } catch (IOException | IllegalStateException gone) {
      next = this::finish;
    }
    if (next != null) {
      next.run();
    }
  }

  /** Returns the callback once all has gone. Until then the container calls again. */
  private synchronized @Nullable Runnable writeWhileReady() throws IOException {
    while (writable && !finished && sent != null && out.isReady()) {
      if (unwritten != null) {
        byte[] bytes = unwritten;
        unwritten = null;
        out.write(bytes);
      } else if (unflushed) {
        unflushed = false;
        out.flush();
      } else {
        Runnable callback = sent;
        sent = null;
        return callback;
      }
    }
    return null;
  }

  private void finish() {
    if (markFinished()) {
      try {
        async.complete();
      } catch (IllegalStateException alreadyEnded) {
        // The container has ended the request at the same time.
      }
    }
  }

  private boolean markFinished() {
    synchronized (this) {
      finished = true;
    }
    return ended.complete(true);
  }

  @Override
  public void onError(Throwable failure) {
    finish();
  }

  @Override
  public void onError(AsyncEvent event) {
    finish();
  }

  /** Left alone, the status would be 200, as if a write had been made. */
  @Override
  public void onTimeout(AsyncEvent event) {
    reply(Reply.of(new Problem(late)).with("Connection", "close"));
    finish();
  }

  @Override
  public void onComplete(AsyncEvent event) {
    markFinished();
  }

  @Override
  public void onStartAsync(AsyncEvent event) {}
}
