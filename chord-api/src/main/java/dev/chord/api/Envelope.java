package dev.chord.api;

import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a formatted delta, or a context, with {@code context_id}, {@code version}, {@code revision}
 * and {@code inserted_at} in epoch seconds. Made by {@link DeltaFormatters#envelope}. Immutable.
 */
public final class Envelope implements DeltaFormatter<Map<String, @Nullable Object>> {
  private final DeltaFormatter<?> formatter;
  private final boolean millis;

  Envelope(DeltaFormatter<?> formatter, boolean millis) {
    this.formatter = Objects.requireNonNull(formatter, "formatter");
    this.millis = millis;
  }

  /** Returns an envelope whose {@code inserted_at} is in epoch milliseconds. */
  public Envelope withMillis() {
    return new Envelope(formatter, true);
  }

  /** Returns the envelope with the formatted delta under {@code delta}. */
  @Override
  public Map<String, @Nullable Object> format(Delta delta) {
    return wrap(
        delta.contextId(), delta.revision(), delta.insertedAt(), "delta", formatter.format(delta));
  }

  /** Returns the envelope with the context's data under {@code context}. */
  public Map<String, @Nullable Object> format(Context context) {
    return wrap(context.id(), context.revision(), context.insertedAt(), "context", context.data());
  }

  private Map<String, @Nullable Object> wrap(
      String id, Revision revision, Instant time, String name, Object body) {
    return Bridge.envelope(
        id, revision, millis ? time.toEpochMilli() : time.getEpochSecond(), name, body);
  }
}
