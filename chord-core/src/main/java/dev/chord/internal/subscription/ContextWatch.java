package dev.chord.internal.subscription;

import dev.chord.KeyChange;
import dev.chord.Operation;
import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.Change;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.value.ObjectValue;
import java.util.Objects;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the description of a subscription into a {@link Subscriber} with the right sink. */
public record ContextWatch(
    Calls calls, Feeds feeds, String id, @Nullable Revision from, Pointer path) implements Watch {

  public static Watch of(Calls calls, Feeds feeds, String id) {
    calls.check(id);
    return new ContextWatch(calls, feeds, id, null, Pointer.ROOT);
  }

  @Override
  public Watch from(Revision revision) {
    return new ContextWatch(calls, feeds, id, Objects.requireNonNull(revision, "revision"), path);
  }

  @Override
  public Watch under(String pointer) {
    return new ContextWatch(calls, feeds, id, from, Pointer.parse(pointer));
  }

  @Override
  public Subscription subscribe(Consumer<? super Sync> listener) {
    Objects.requireNonNull(listener, "listener");
    Sink sink = (answer, before, after, caller) -> caller.execute(() -> listener.accept(answer));
    return start(subscriber(sink));
  }

  @Override
  public Subscription onKeys(Consumer<? super KeyChange> listener) {
    Objects.requireNonNull(listener, "listener");
    Sink sink =
        (answer, before, after, caller) -> {
          for (Change change : Diff.byKey(watched(before), watched(after))) {
            caller.execute(() -> listener.accept(eventOf(change)));
          }
        };
    return start(subscriber(sink));
  }

  private ObjectValue watched(ObjectValue data) {
    return Paths.find(data, path) instanceof ObjectValue object ? object : ObjectValue.EMPTY;
  }

  private static KeyChange eventOf(Change change) {
    String key = change.pointer().segments().get(0);
    return new KeyChange(key, change.action(), change.oldValue(), change.value());
  }

  @Override
  public Flow.Publisher<Sync> publisher() {
    return receiver -> {
      FlowSink sink = new FlowSink(Objects.requireNonNull(receiver, "subscriber"));
      Subscriber subscriber = subscriber(sink);
      sink.open(subscriber, () -> start(subscriber));
    };
  }

  private Subscriber subscriber(Sink sink) {
    return feeds.subscriber(id, path.segments(), sink);
  }

  private Subscription start(Subscriber subscriber) {
    return calls.run(
        Operation.SUBSCRIBE,
        id,
        () -> {
          subscriber.start(from);
          return subscriber;
        });
  }
}
