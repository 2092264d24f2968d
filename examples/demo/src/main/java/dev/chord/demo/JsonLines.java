package dev.chord.demo;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Reads one JSON object a line: plain or gzip, UTF-8 or UTF-16, with any line ends. */
final class JsonLines implements Closeable {
  private static final int LONGEST_LINE = 32 << 20;

  private final char[] buffer = new char[8192];
  private InputStream bytes = InputStream.nullInputStream();
  private Reader text = Reader.nullReader();

  /** UTF-8 is split as bytes and decoded line by line, so that damage is found on its own line. */
  private Charset charset = ISO_8859_1;

  private int position;
  private int end;
  private int previous;
  private long number = 1;
  private boolean lineEnded;

  void open(Path file) throws IOException {
    bytes = new BufferedInputStream(Files.newInputStream(file));
    if (firstTwoBytes() == 0x1f8b) {
      bytes = new BufferedInputStream(new GZIPInputStream(bytes));
    }
    int two = firstTwoBytes();
    if (two == 0xfeff || (two > 0 && two < 0x100)) {
      charset = UTF_16BE;
    } else if (two == 0xfffe || (two > 0 && (two & 0xff) == 0)) {
      charset = UTF_16LE;
    }
    text = new InputStreamReader(bytes, charset.newDecoder());
  }

  private int firstTwoBytes() throws IOException {
    bytes.mark(2);
    int two = bytes.read() << 8 | bytes.read();
    bytes.reset();
    return two;
  }

  /** Returns the number of the line last read, from 1. */
  long number() {
    return number;
  }

  /** Returns the object on the next line that is not blank, or null at the end. */
  @Nullable Map<String, ?> next() throws IOException {
    for (String line = line(); line != null; line = line()) {
      String content = line.replaceFirst("^(\\x{FEFF}|\\xEF\\xBB\\xBF)", "");
      if (!content.isBlank()) {
        return charset.equals(ISO_8859_1)
            ? Json.parseObject(content.getBytes(ISO_8859_1))
            : Json.parseObject(content);
      }
    }
    return null;
  }

  private @Nullable String line() throws IOException {
    number += lineEnded ? 1 : 0;
    lineEnded = false;
    StringBuilder line = new StringBuilder();
    for (int c = read(); c >= 0; c = read()) {
      boolean restOfLineEnd = c == '\n' && previous == '\r';
      previous = c;
      if (c != '\r' && c != '\n') {
        if (line.append((char) c).length() > LONGEST_LINE) {
          throw new InvalidInputException("The line is longer than 32 MiB");
        }
      } else if (!restOfLineEnd) {
        lineEnded = true;
        return line.toString();
      }
    }
    return line.isEmpty() ? null : line.toString();
  }

  private int read() throws IOException {
    if (position == end) {
      position = 0;
      end = Math.max(0, text.read(buffer));
    }
    return position < end ? buffer[position++] : -1;
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}
