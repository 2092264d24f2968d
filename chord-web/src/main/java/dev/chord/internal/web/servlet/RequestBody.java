package dev.chord.internal.web.servlet;

import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Reads a body of bounded size as it arrives, so that a slow sender holds no thread. */
final class RequestBody implements ReadListener {
  private static final String ATTRIBUTE = RequestBody.class.getName();

  private final CompletableFuture<byte[]> result = new CompletableFuture<>();
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final ServletInputStream in;
  private final int limit;

  private RequestBody(ServletInputStream in, int limit) {
    this.in = in;
    this.limit = limit;
  }

  static CompletableFuture<byte[]> read(HttpServletRequest request, int limit) {
    if (request.getContentLengthLong() > limit) {
      return CompletableFuture.failedFuture(tooLarge(limit));
    }
    try {
      RequestBody body = new RequestBody(request.getInputStream(), limit);
      body.in.setReadListener(body);
      request.setAttribute(ATTRIBUTE, body);
      return body.result;
    } catch (IOException e) {
      return CompletableFuture.failedFuture(cutShort());
    }
  }

  /** Returns whether the request has a body that has not been read to its end. */
  static boolean isUnread(HttpServletRequest request) {
    if (request.getAttribute(ATTRIBUTE) instanceof RequestBody body) {
      return body.result.isCompletedExceptionally();
    }
    return request.getContentLengthLong() > 0 || request.getHeader("Transfer-Encoding") != null;
  }

  @Override
  public void onDataAvailable() throws IOException {
    byte[] buffer = new byte[4096];
    while (!result.isDone() && !in.isFinished() && in.isReady()) {
      int count = in.read(buffer);
      if (count < 0) {
        return;
      } else if (bytes.size() + count > limit) {
        result.completeExceptionally(tooLarge(limit));
      } else {
        bytes.write(buffer, 0, count);
      }
    }
  }

  @Override
  public void onAllDataRead() {
    result.complete(bytes.toByteArray());
  }

  @Override
  public void onError(Throwable failure) {
    result.completeExceptionally(cutShort());
  }

  private static Problem tooLarge(int limit) {
    return new Problem(ProblemType.TOO_LARGE, "The limit for a body is " + limit + " bytes");
  }

  private static Problem cutShort() {
    return new Problem(ProblemType.BAD_REQUEST, "The body did not arrive whole");
  }
}
