package dev.chord.internal.binding;

import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Opens the JDK's holders of one value. Given a holder, Jackson knows its content only as an {@code
 * Object}, and leaves out the type id that the content's class asks for.
 */
public final class Holders {
  private Holders() {}

  /** Returns what stands for the holder in JSON; or the object itself, if it is no holder. */
  public static @Nullable Object open(Object source) {
    if (source instanceof Optional<?> optional) {
      return optional.orElse(null);
    } else if (source instanceof AtomicReference<?> reference) {
      // One that holds a holder could hold itself: Jackson refuses that.
      Object content = reference.get();
      return content instanceof AtomicReference || content instanceof Optional ? source : content;
    } else if (source instanceof Map.Entry<?, ?> entry
        && source.getClass().getClassLoader() == null) {
      return Collections.singletonMap(entry.getKey(), entry.getValue());
    }
    return source;
  }
}
