package dev.chord.internal.print;

import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A formatted object: in the order of its making, and unmodifiable through {@link Map}. */
public final class Fields extends AbstractMap<String, @Nullable Object> {
  final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

  /** Adds a field, while the object is being made. */
  public Fields and(String name, @Nullable Object value) {
    fields.put(name, value);
    return this;
  }

  @Override
  public @Nullable Object get(@Nullable Object name) {
    return fields.get(name);
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return fields.containsKey(name);
  }

  @Override
  public Set<Entry<String, @Nullable Object>> entrySet() {
    return Collections.unmodifiableMap(fields).entrySet();
  }
}
