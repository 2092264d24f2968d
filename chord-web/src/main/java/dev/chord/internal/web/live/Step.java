package dev.chord.internal.web.live;

import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.DeltaFormatters;
import dev.chord.api.Json;
import dev.chord.api.Sync;
import dev.chord.internal.value.Values;
import org.jspecify.annotations.Nullable;

/** What takes clients from one state to another, encoded once for all of them. */
public final class Step {
  /** A patch up to this size is sent even if the data is smaller: it tells what has changed. */
  private static final int SMALL_PATCH = 256;

  private final Sync answer;
  private final @Nullable Context target;
  private volatile @Nullable String payload;
  private volatile @Nullable String event;

  private Step(Sync answer, @Nullable Context target, @Nullable String payload) {
    this.answer = answer;
    this.target = target;
    this.payload = payload;
  }

  /** Returns the step. A known delta to the target is used if it starts at the right state. */
  static Step between(@Nullable Context from, @Nullable Context to, @Nullable Delta known) {
    if (to == null) {
      return new Step(new Sync.Missing(), null, "");
    } else if (from != null && from.revision().equals(to.revision())) {
      return new Step(new Sync.Unchanged(to.revision()), to, payload(to, "[]"));
    } else if (from != null && from.version() < to.version()) {
      Delta delta =
          known != null && from.revision().equals(known.base().orElse(null))
              ? known
              : Delta.between(from, to);
      String patch = Json.write(DeltaFormatters.jsonPatch().format(delta));
      if (Values.utf8Length(patch) <= Math.max(SMALL_PATCH, Values.size(to.data()))) {
        return new Step(new Sync.Changed(delta), to, payload(to, patch));
      }
    }
    return new Step(new Sync.Full(to), to, null);
  }

  private static String payload(Context to, String json) {
    return ",\"" + to.revision() + "\"," + json;
  }

  @Nullable Context target() {
    return target;
  }

  boolean leavesDataAlone() {
    return answer instanceof Sync.Changed changed && changed.delta().isEmpty();
  }

  /** Appends the socket's message for a subscription. */
  public void appendMessage(StringBuilder frame, long id) {
    String text = payload;
    if (text == null && target != null) {
      text = payload(target, Json.write(target.data()));
      payload = text;
    }
    String kind = target == null ? "missing" : answer instanceof Sync.Full ? "full" : "patch";
    frame.append("[\"").append(kind).append("\",").append(id).append(text).append(']');
  }

  /** Returns the server-sent event. JSON has no line break, so the data cannot end it. */
  String event() {
    String text = event;
    if (text == null) {
      String id = target == null ? "" : target.revision().toString();
      text = "id: " + id + "\ndata: " + Json.write(answer) + "\n\n";
      event = text;
    }
    return text;
  }
}
