package dev.chord.api;

import com.fasterxml.jackson.annotation.JsonValue;
import java.lang.reflect.Type;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One version of a JSON object under an id. Any Jackson mapper writes it as {@link Json#write}
 * does. Deeply immutable.
 */
public sealed class Context {
  private final String id;
  private final Map<String, @Nullable Object> data;

  // Unpacked, because every kept version is one of these.
  private final long version;
  private final long stamp;
  private final long epochSecond;
  private final int nano;

  private Context(
      String id, Revision revision, Map<String, @Nullable Object> data, Instant insertedAt) {
    this.id = Objects.requireNonNull(id, "id");
    this.data = data;
    version = revision.version();
    stamp = revision.stamp();
    epochSecond = insertedAt.getEpochSecond();
    nano = insertedAt.getNano();
  }

  /** A context that an instance with a mapper hands out. A field would cost every kept version. */
  private static final class Mapped extends Context {
    private final BiFunction<Object, Type, Object> reader;

    Mapped(Context plain, BiFunction<Object, Type, Object> reader) {
      super(plain.id, plain.revision(), plain.data, plain.insertedAt());
      this.reader = reader;
    }
  }

  /**
   * Returns a context that holds a copy of {@code data}. It converts with Chord's own mapper.
   *
   * @throws InvalidInputException if the data is not JSON
   */
  public static Context of(String id, Revision revision, Map<String, ?> data, Instant insertedAt) {
    Context context = new Context(id, revision, Bridge.copy(data), insertedAt);
    BiFunction<Object, Type, Object> reader = Bridge.readerOf(data);
    return reader == null ? context : new Mapped(context, reader);
  }

  /**
   * Returns a context with stamp 0 and the epoch as its time: all that a restore needs.
   *
   * @throws InvalidInputException if the data is not JSON, or the version is less than 1
   */
  public static Context of(String id, long version, Map<String, ?> data) {
    return of(id, new Revision(version, 0), data, Instant.EPOCH);
  }

  /** Returns the id. */
  public String id() {
    return id;
  }

  /** Returns the revision's version. */
  public long version() {
    return version;
  }

  /** Returns what a client that holds this state gives to {@code sync}. */
  public Revision revision() {
    return new Revision(version, stamp);
  }

  /**
   * Returns the data, with keys in sorted order. Its values are {@code Map}, {@code List}, {@code
   * String}, {@code Boolean}, null, {@code Integer}, {@code Long} or {@code BigInteger} by size,
   * and {@code Double}, or {@code BigDecimal} where a double would lose digits.
   */
  public Map<String, @Nullable Object> data() {
    return data;
  }

  /** Returns when this version was written, to the millisecond. */
  public Instant insertedAt() {
    return Instant.ofEpochSecond(epochSecond, nano);
  }

  /**
   * Returns the data as a record, POJO or JSON tree, by the mapper of the instance that this
   * context came from. With Chord's own mapper, keys that the type lacks are ignored, properties
   * that the data lacks are null or zero, and scalars are converted, such as {@code "7"} to 7. A
   * number with a fraction, even {@code 5.0}, fits no integer type.
   *
   * @throws InvalidInputException if the data does not fit the type
   */
  public <T> T as(Class<T> type) {
    return read(data, type);
  }

  /** Returns the data as a generic type, converted as by {@link #as(Class)}. */
  public <T> T as(TypeRef<T> type) {
    return read(data, type.type());
  }

  /**
   * Returns the value at a JSON Pointer, converted as by {@link #as(Class)}; empty if there is
   * none, or it is null.
   *
   * @throws InvalidInputException if the path is malformed, or the value does not fit the type
   */
  public <T> Optional<T> at(String path, Class<T> type) {
    return find(path).map(value -> read(value, type));
  }

  /** Returns the value at a JSON Pointer as a generic type, as {@link #at(String, Class)} does. */
  public <T> Optional<T> at(String path, TypeRef<T> type) {
    return find(path).map(value -> read(value, type.type()));
  }

  private Optional<Object> find(String path) {
    return Optional.ofNullable(Bridge.find(data, Pointer.parse(path)));
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private <T> T read(Object value, Type type) {
    return (T)
        (this instanceof Mapped mapped
            ? mapped.reader.apply(value, type)
            : Bridge.read(value, type));
  }

  @JsonValue
  Object wireForm() {
    return Bridge.wireForm(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Context that
        && id.equals(that.id)
        && revision().equals(that.revision())
        && insertedAt().equals(that.insertedAt())
        && data.equals(that.data);
  }

  @Override
  public int hashCode() {
    return 31 * id.hashCode() + Long.hashCode(stamp);
  }

  /** Returns the id and revision. It leaves out the data, so it is safe to log. */
  @Override
  public String toString() {
    return "Context[" + id + " at " + revision() + "]";
  }
}
