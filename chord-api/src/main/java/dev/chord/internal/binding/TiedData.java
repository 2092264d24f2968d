package dev.chord.internal.binding;

import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Carries a binding through {@code Context.of}, which so needs no public method to take one. */
public final class TiedData extends AbstractMap<String, @Nullable Object> {
  public final Map<String, @Nullable Object> data;
  public final Binding binding;

  TiedData(Map<String, @Nullable Object> data, Binding binding) {
    this.data = data;
    this.binding = binding;
  }

  @Override
  public Set<Entry<String, @Nullable Object>> entrySet() {
    return data.entrySet();
  }
}
