package dev.chord.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.api.Revision;
import dev.chord.internal.print.Fields;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a dump, as docs/formats.md specifies them. A checksum covers a line's values as
 * Chord prints them, not its bytes, so a file that an editor has saved again still passes.
 */
final class DumpFormat {
  static final int VERSION = 1;

  /** One context of a dump. */
  record Saved(Context context, Lifetime lifetime) {}

  private long contexts;
  private int sum;

  long contexts() {
    return contexts;
  }

  static String header(long now) {
    return Json.write(new Fields().and("chord_dump", VERSION).and("created_at", now));
  }

  static void checkHeader(ObjectValue line) {
    if (!(line.get("chord_dump") instanceof Number version)) {
      throw new InvalidInputException("This is not a Chord dump: it has no 'chord_dump' header");
    } else if (!version.equals(VERSION)) {
      throw new InvalidInputException(
          "The dump has format " + version + ", and this release reads format " + VERSION);
    }
  }

  /** Returns a context's line, and counts it. */
  String line(Saved saved) {
    String body = body(saved);
    return body.substring(0, body.length() - 1) + ",\"crc\":\"" + count(body) + "\"}";
  }

  private static String body(Saved saved) {
    Context context = saved.context();
    return Json.write(
        new Fields()
            .and("id", context.id())
            .and("version", context.version())
            .and("revision", context.revision())
            .and("inserted_at", context.insertedAt().toEpochMilli())
            .and("expiry", expiry(saved.lifetime()))
            .and("data", context.data()));
  }

  private static @Nullable Fields expiry(Lifetime lifetime) {
    if (lifetime.kind() == Lifetime.Kind.UNSET) {
      return null;
    }
    Fields fields = new Fields().and("kind", lifetime.kind().name().toLowerCase(Locale.ROOT));
    return lifetime.ttl() == 0
        ? fields
        : fields.and("ttl", lifetime.ttl()).and("at", lifetime.deadline());
  }

  private String count(String body) {
    CRC32C crc = new CRC32C();
    crc.update(body.getBytes(UTF_8));
    contexts++;
    sum += (int) crc.getValue();
    return HexFormat.of().toHexDigits((int) crc.getValue());
  }

  /** Reads a context's line, and counts it. */
  Saved read(ObjectValue line) {
    Revision revision = Revision.parse(field(line, "revision", String.class));
    if (whole(line, "version", 1, Archive.MAX_VERSION * 2) != revision.version()) {
      throw new InvalidInputException("Its 'version' and 'revision' disagree");
    }
    Context context =
        Context.of(
            field(line, "id", String.class),
            revision,
            field(line, "data", ObjectValue.class),
            Instant.ofEpochMilli(whole(line, "inserted_at", Long.MIN_VALUE, Long.MAX_VALUE)));
    Saved saved = new Saved(context, lifetime(line));
    if (!count(body(saved)).equals(field(line, "crc", String.class))) {
      throw new InvalidInputException("It fails its checksum: it was damaged or edited");
    }
    return saved;
  }

  private static Lifetime lifetime(ObjectValue line) {
    if (line.find("expiry") == null) {
      return Lifetime.UNSET;
    }
    ObjectValue expiry = field(line, "expiry", ObjectValue.class);
    String kind = field(expiry, "kind", String.class);
    return switch (kind) {
      case "never" -> Lifetime.NEVER;
      case "idle", "own" ->
          new Lifetime(
              kind.equals("own") ? Lifetime.Kind.OWN : Lifetime.Kind.IDLE,
              whole(expiry, "ttl", 1, Lifetime.MAX_MILLIS),
              whole(expiry, "at", Long.MIN_VALUE, Long.MAX_VALUE));
      default -> throw new InvalidInputException("No expiry is of kind " + Values.quote(kind));
    };
  }

  String trailer() {
    String crc = HexFormat.of().toHexDigits(sum);
    return Json.write(new Fields().and("end", true).and("contexts", contexts).and("crc", crc));
  }

  static boolean isTrailer(ObjectValue line) {
    return line.get("end") instanceof Boolean end && end;
  }

  void checkTrailer(ObjectValue line) {
    long announced = whole(line, "contexts", 0, Long.MAX_VALUE);
    if (announced != contexts) {
      throw new InvalidInputException(
          "The dump was written with " + announced + " contexts, and holds " + contexts);
    } else if (!field(line, "crc", String.class).equals(HexFormat.of().toHexDigits(sum))) {
      throw new InvalidInputException("The dump does not hold the lines it was written with");
    }
  }

  private static <T> T field(ObjectValue object, String name, Class<T> type) {
    Object value = object.find(name);
    if (!type.isInstance(value)) {
      throw new InvalidInputException("Its '" + name + "' cannot be " + Values.kind(value));
    }
    return type.cast(value);
  }

  private static long whole(ObjectValue object, String name, long min, long max) {
    Number number = field(object, name, Number.class);
    if (!(number instanceof Integer || number instanceof Long)
        || number.longValue() < min
        || number.longValue() > max) {
      throw new InvalidInputException("Its '" + name + "' is not a whole number in range");
    }
    return number.longValue();
  }
}
