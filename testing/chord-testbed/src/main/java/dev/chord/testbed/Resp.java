package dev.chord.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Enough of Redis's protocol to administer a server without the client that is under test. */
final class Resp {
  private static final int TIMEOUT_MILLIS = 60_000;

  private Resp() {}

  static @Nullable Object call(int port, Object... words) {
    try (Socket socket = new Socket()) {
      socket.connect(Ports.address(port), TIMEOUT_MILLIS);
      socket.setSoTimeout(TIMEOUT_MILLIS);
      OutputStream out = new BufferedOutputStream(socket.getOutputStream());
      out.write(("*" + words.length + "\r\n").getBytes(UTF_8));
      for (Object word : words) {
        byte[] bytes = word instanceof byte[] raw ? raw : word.toString().getBytes(UTF_8);
        out.write(("$" + bytes.length + "\r\n").getBytes(UTF_8));
        out.write(bytes);
        out.write("\r\n".getBytes(UTF_8));
      }
      out.flush();
      return read(new BufferedInputStream(socket.getInputStream()));
    } catch (IOException e) {
      throw new IllegalStateException("Redis on port " + port + " did not answer " + words[0], e);
    }
  }

  /** Returns whether a server is there and has loaded its data, even if it wants a password. */
  static boolean answers(int port) {
    try {
      call(port, "PING");
      return true;
    } catch (IllegalStateException e) {
      return String.valueOf(e.getMessage()).startsWith("NOAUTH");
    }
  }

  static String text(@Nullable Object reply) {
    if (reply instanceof List<?> list) {
      return list.stream().map(Resp::text).collect(joining("\n"));
    }
    return reply instanceof byte[] bytes ? new String(bytes, UTF_8) : String.valueOf(reply);
  }

  private static @Nullable Object read(InputStream in) throws IOException {
    int type = in.read();
    String line = readLine(in);
    return switch (type) {
      case '+' -> line.getBytes(UTF_8);
      case ':' -> Long.valueOf(line);
      case '$' -> readBytes(in, Integer.parseInt(line));
      case '*' -> readList(in, Integer.parseInt(line));
      default -> throw new IllegalStateException(line);
    };
  }

  private static byte @Nullable [] readBytes(InputStream in, int length) throws IOException {
    if (length < 0) {
      return null;
    }
    byte[] bytes = in.readNBytes(length);
    in.skipNBytes(2);
    return bytes;
  }

  private static List<@Nullable Object> readList(InputStream in, int size) throws IOException {
    List<@Nullable Object> list = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      list.add(read(in));
    }
    return list;
  }

  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException();
      }
      line.append((char) c);
    }
    return line.toString().strip();
  }
}
