package dev.chord.internal.web.live;

/** The container's side of a socket or an event stream. */
public interface Transport {
  /** Why a connection ends, with the socket's close code. */
  enum Ending {
    NORMAL(1000, ""),
    BINARY(1003, "Requests must be text"),
    MALFORMED(1008, "A request must be a JSON object with an id"),
    FLOODED(1008, "Too many requests are waiting"),
    TOO_LARGE(1009, "The request is larger than messageBytes"),
    FAULT(1011, "The server failed"),
    SHUTDOWN(1012, "The server is shutting down; reconnect"),
    SIGNED_OUT(4401, "The session has ended"),
    SILENT(4408, "No answer to heartbeats"),
    PRESENCE_LOST(4409, "The access has changed; reconnect and join again");

    public final int code;
    public final String reason;

    Ending(int code, String reason) {
      this.code = code;
      this.reason = reason;
    }
  }

  /**
   * Sends text without blocking, and calls back once more can be sent. If that never comes, the
   * transport ends its connection.
   */
  void send(String text, Runnable sent);

  /** Closes the connection if it is open. It may block. */
  void close(Ending ending);
}
