package dev.chord.system.limits;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** Offers input past a limit at each door that takes it, and prints a line for each. */
final class OversizedInputs {
  private static final int MIB = 1 << 20;
  private static final String DEEP = "deeper than|1024 segments";
  private static final String LARGE = "larger than the limit|past a limit";
  private static final String NUMBER = "A number may have|past a limit";
  private static final String DUMP_START = "{\"chord_dump\":1}\n{\"id\":\"d\",\"data\":{\"a\":";

  private final Chord chord;
  private final Path file;
  private final Context context;
  private final Replica replica;

  private OversizedInputs(Chord chord, Path file) {
    this.chord = chord;
    this.file = file;
    context = chord.set("c", Map.of("a", "text")).context();
    replica = new Replica(context.revision(), context.data());
  }

  public static void main(String[] args) {
    try (Chord chord = Chord.open("memory:")) {
      new OversizedInputs(chord, Path.of(args[0], "dump")).run();
    }
  }

  private void run() {
    nesting();
    numbers();
    doubling();
    gigabytes();
    if (chord.contexts().stream().toList().equals(List.of(context))
        && replica.data().equals(context.data())) {
      System.out.println("nothing was changed");
    }
  }

  private void nesting() {
    Object lists = 0;
    Object maps = 0;
    for (int i = 0; i < 100_000; i++) {
      lists = List.of(lists);
      maps = Map.of("a", maps);
    }
    asValue("100,000 lists deep", lists, DEEP);
    asValue("100,000 maps deep", maps, DEEP);
    Map<String, Object> cycle = new HashMap<>();
    cycle.put("a", cycle);
    asValue("a cycle", cycle, "itself|cycle|" + DEEP);
    asText("100,000 lists deep", "[".repeat(100_000) + "]".repeat(100_000), DEEP);
    asText("100,000 objects deep", "{\"a\":".repeat(100_000) + 0 + "}".repeat(100_000), DEEP);
    String path = "/b".repeat(100_000);
    refuses("a path 100,000 deep, put", DEEP, () -> chord.write("c", Edit.put(path, 1)));
    asPatch("a path 100,000 deep", "[{\"op\":\"remove\",\"path\":\"" + path + "\"}]", DEEP);
  }

  private void numbers() {
    asText("1e999999999", "1e999999999", NUMBER);
    asText("1e-999999999", "1e-999999999", NUMBER);
    asText("a million digits", "9".repeat(1_000_000), NUMBER);
    asValue("1e999999999", new BigDecimal("1e999999999"), NUMBER);
    asValue("2^10,000,000", BigInteger.ONE.shiftLeft(10_000_000), NUMBER);
    Edit increment = Edit.increment("/n", new BigDecimal("1e999999999"));
    refuses("1e999999999, increment", NUMBER, () -> chord.write("c", increment));
  }

  private void doubling() {
    asPatch(
        "a patch that doubles 100 times",
        IntStream.range(0, 100)
            .mapToObj(i -> "{\"op\":\"copy\",\"from\":\"\",\"path\":\"/" + i + "\"}")
            .collect(Collectors.joining(",", "[", "]")),
        LARGE);
    Object shared = "text";
    for (int i = 0; i < 100; i++) {
      shared = List.of(shared, shared);
    }
    asValue("a list that doubles 100 times", shared, LARGE);
  }

  /** A string of a gigabyte cannot be in this heap, so those come as streams and shared parts. */
  private void gigabytes() {
    asValue("1 GB of strings", Collections.nCopies(1024, "x".repeat(MIB)), LARGE);
    asValue("1 GB of numbers", Collections.nCopies(512 * MIB, 0), LARGE);
    asStream("1 GB in one string", "\"", "x", LARGE);
    asStream("1 GB in one key", "{\"", "x", LARGE);
    asStream("1 GB in one number", "", "9", NUMBER);
    asStream("1 GB of numbers", "[", "0,", LARGE);
    asStream("1 GB of short strings", "[", "\"x\",", LARGE);
    asStream("1 GB of short lists", "[", "[0],", LARGE);
    asStream("1 GB of records", "[", "{\"id\":1,\"name\":\"x\"},", LARGE);
    String text = "{\"a\":[" + "[0],".repeat(10 * MIB) + "0]}";
    refuses("40 MB of short lists, mergePatch", LARGE, () -> chord.mergePatch("c", text));
    refuses("40 MB of short lists, patch", LARGE, () -> chord.patch("c", text));
  }

  private void asValue(String what, Object value, String reason) {
    record Holder(Object a) {}
    Map<String, Object> data = Collections.singletonMap("a", value);
    refuses(what + ", set", reason, () -> chord.set("c", data));
    refuses(what + ", update", reason, () -> chord.update("c", data));
    refuses(what + ", compute", reason, () -> chord.compute("c", old -> data));
    refuses(what + ", record", reason, () -> chord.set("c", new Holder(value)));
    refuses(what + ", map view", reason, () -> chord.asMap("c", Object.class).put("a", value));
  }

  private void asText(String what, String value, String reason) {
    String object = "{\"a\":" + value + "}";
    refuses(what + ", Json", reason, () -> Json.parseObject(object));
    refuses(what + ", mergePatch", reason, () -> chord.mergePatch("c", object));
    asPatch(what, "[{\"op\":\"add\",\"path\":\"/a\",\"value\":" + value + "}]", reason);
    String full = "{\"type\":\"full\",\"revision\":\"1-1\",\"context\":" + object + "}";
    refuses(what + ", Replica full", reason, () -> replica.apply(full));
    writeDump(List.of(gzip(DUMP_START + value + "}}")));
    refuses(what + ", load", reason, () -> chord.load(file));
  }

  private void asPatch(String what, String patch, String reason) {
    refuses(what + ", patch", reason, () -> chord.patch("c", patch));
    String changed =
        "{\"type\":\"changed\",\"revision\":\"2-1\",\"base\":\"%s\",\"patch\":%s}"
            .formatted(context.revision(), patch);
    refuses(what + ", Replica changed", reason, () -> replica.apply(changed));
  }

  private void asStream(String what, String start, String unit, String reason) {
    String block = unit.repeat(MIB / unit.length());
    byte[] bytes = block.getBytes(UTF_8);
    List<InputStream> parts = new ArrayList<>();
    parts.add(new ByteArrayInputStream(("{\"a\":" + start).getBytes(UTF_8)));
    for (int i = 0; i < 1024; i++) {
      parts.add(new ByteArrayInputStream(bytes));
    }
    InputStream in = new SequenceInputStream(Collections.enumeration(parts));
    refuses(what + ", Json", reason, () -> Json.parseObject(in, 16 * MIB));

    List<byte[]> members = new ArrayList<>(List.of(gzip(DUMP_START + start)));
    members.addAll(Collections.nCopies(1024, gzip(block)));
    writeDump(members);
    refuses(what + ", load", reason, () -> chord.load(file));
  }

  /** Gzip members in a row are one text, so a gigabyte takes a megabyte of disk. */
  private void writeDump(List<byte[]> members) {
    try (OutputStream out = Files.newOutputStream(file)) {
      for (byte[] member : members) {
        out.write(member);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] gzip(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void refuses(String what, String reason, Runnable call) {
    long start = System.nanoTime();
    String problem = "it was accepted";
    try {
      call.run();
    } catch (InvalidInputException e) {
      boolean clear =
          Pattern.compile(reason).matcher(e.getMessage()).find() && e.getMessage().length() < 1000;
      problem = clear ? null : e.getMessage();
    } catch (RuntimeException | VirtualMachineError e) {
      problem = e.toString();
    }
    long millis = (System.nanoTime() - start) / 1_000_000;
    System.out.println(
        problem == null
            ? "refused in %5d ms: %s".formatted(millis, what)
            : "FAILED in %d ms: %s: %.300s".formatted(millis, what, problem));
  }
}
