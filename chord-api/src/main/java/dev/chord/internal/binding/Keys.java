package dev.chord.internal.binding;

import dev.chord.internal.value.Refusal;
import dev.chord.internal.value.Values;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Names the keys of one map that are not text, as the mapper does for a map inside a record. */
public final class Keys {
  private final Mapper mapper;
  private final Set<String> taken = new HashSet<>();

  public Keys(Map<?, ?> map, Binding binding) {
    mapper = binding.mapper();
    for (Object key : map.keySet()) {
      if (key instanceof String text) {
        taken.add(text);
      }
    }
  }

  /**
   * Returns the name of a key that is not text.
   *
   * @throws Refusal if it is null, or another key has that name
   */
  public String name(@Nullable Object key) {
    if (key == null) {
      throw Refusal.ofKey(null);
    }
    String name = mapper.toKey(key);
    if (!taken.add(name)) {
      throw new Refusal("Two keys of a map are both written as " + Values.quote(name));
    }
    return name;
  }
}
