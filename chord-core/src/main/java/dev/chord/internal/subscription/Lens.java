package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a watch shows of a context: its view, and of that the part at its path. Each result is a
 * context of its own, from which nothing else can be reached.
 *
 * @param name the view's name; empty if there is no view
 */
public record Lens(
    Binding binding,
    String name,
    UnaryOperator<Map<String, @Nullable Object>> function,
    Pointer path) {

  public boolean hasView() {
    return !name.isEmpty();
  }

  boolean hasPath() {
    return !path.equals(Pointer.ROOT);
  }

  /** Maps a context's revision to the one that is shown, and back. */
  public Revision translate(Revision revision) {
    return hasView() ? translate(name, revision) : revision;
  }

  /**
   * Gives each view revisions of its own, so that a client which resumes under another view than it
   * held matches nothing and gets the whole. Clients keep them: the mapping must never change.
   */
  public static Revision translate(String name, Revision revision) {
    return new Revision(revision.version(), revision.stamp() ^ mask(name));
  }

  /** The first 8 bytes of the SHA-256 of the name's chars, which need not be valid Unicode. */
  private static long mask(String name) {
    ByteBuffer chars = ByteBuffer.allocate(2 * name.length());
    chars.asCharBuffer().put(name);
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(chars.array())).getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java runtime has SHA-256", e);
    }
  }

  /**
   * Applies the view.
   *
   * @param like an earlier result, whose equal parts are reused so that a diff can skip them
   * @throws ChordException if the function fails
   */
  public Context view(Context whole, ObjectValue like) {
    if (!hasView()) {
      return whole;
    }
    try {
      ObjectValue data = binding.object(function.apply(whole.data()), like);
      return Context.of(whole.id(), translate(whole.revision()), data, whole.insertedAt());
    } catch (Throwable thrown) {
      // Its message may quote what the view hides, so only its type and place are kept.
      ChordException failure =
          new ChordException(
              "The view %s of %s threw, or returned no JSON object: %s"
                  .formatted(
                      Values.quote(name), Values.quote(whole.id()), thrown.getClass().getName()));
      failure.setStackTrace(thrown.getStackTrace());
      throw failure;
    }
  }

  /** Applies the path. */
  Context part(Context viewed) {
    if (!hasPath()) {
      return viewed;
    }
    List<String> segments = path.segments();
    Object value = Paths.find(viewed.data(), path);
    ObjectValue data = ObjectValue.EMPTY;
    for (int i = segments.size() - 1; i >= 0 && value != Values.ABSENT; i--) {
      data = ObjectValue.EMPTY.with(segments.get(i), value);
      value = data;
    }
    return Context.of(viewed.id(), viewed.revision(), data, viewed.insertedAt());
  }
}
