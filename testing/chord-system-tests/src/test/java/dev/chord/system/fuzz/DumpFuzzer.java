package dev.chord.system.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.LoadResult;
import dev.chord.api.ChordException;
import dev.chord.spi.bytemap.ByteMapStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32C;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.io.TempDir;

/** A checksum written as {@code @} is filled in, so that changed lines get as far as the store. */
class DumpFuzzer extends Target {
  private static final String BLANK = ",\"crc\":\"@\"}";
  private static final String DUMP =
      """
      {"chord_dump":1,"created_at":0}
      {"id":"a","version":3,"revision":"3-z","inserted_at":5,"expiry":null,\
      "data":{"l":[1.5,null,{}],"t":"é"},"crc":"@"}
      {"id":"b","version":1,"revision":"1-0","inserted_at":-5,\
      "expiry":{"kind":"own","ttl":9,"at":9000000000000},"data":{},"crc":"@"}
      {"id":"c","version":1,"revision":"1-1","inserted_at":0,\
      "expiry":{"kind":"never"},"data":{},"crc":"@"}
      {"end":true,"contexts":3,"crc":"@"}
      """;

  @TempDir static Path folder;

  @Override
  List<byte[]> seeds() throws IOException {
    byte[] plain = DUMP.getBytes(UTF_8);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(sealed(plain));
    }
    return List.of(plain, packed.toByteArray());
  }

  @Override
  void parse(byte[] input) throws IOException {
    Path file = Files.write(folder.resolve("dump"), sealed(input));
    HeapMap map = new HeapMap();
    try (Chord chord = Chord.builder().store(new ByteMapStore(map)).autoCleanup(false).build()) {
      LoadResult result;
      try {
        result = chord.load(file);
      } catch (ChordException refusal) {
        assertThat(map.values).isEmpty();
        throw refusal;
      }
      then(() -> assertThat(chord.contexts().count()).isLessThanOrEqualTo(result.loaded()));
    }
  }

  private static byte[] sealed(byte[] input) {
    String[] lines = new String(input, ISO_8859_1).split("\n", -1);
    int sum = 0;
    for (int i = 0; i < lines.length; i++) {
      if (lines[i].endsWith(BLANK)) {
        String start = lines[i].substring(0, lines[i].length() - BLANK.length());
        CRC32C crc = new CRC32C();
        crc.update((start + "}").getBytes(ISO_8859_1));
        int value = start.startsWith("{\"end\"") ? sum : (int) crc.getValue();
        sum += value;
        lines[i] = start + BLANK.replace("@", HexFormat.of().toHexDigits(value));
      }
    }
    return String.join("\n", lines).getBytes(ISO_8859_1);
  }
}
