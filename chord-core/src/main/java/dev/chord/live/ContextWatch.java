package dev.chord.live;

import dev.chord.KeyChange;
import dev.chord.Operation;
import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.Change;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.engine.Engine;
import dev.chord.engine.Logs;
import dev.chord.tree.Diff;
import dev.chord.tree.ObjectValue;
import dev.chord.tree.Paths;
import dev.chord.tree.Values;
import java.util.Objects;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the description of a subscription into a {@link Subscriber} with the right sink. */
public final class ContextWatch implements Watch {
  private final Engine engine;
  private final Feeds feeds;
  private final String id;
  private final @Nullable Revision from;
  private final Pointer path;

  private ContextWatch(
      Engine engine, Feeds feeds, String id, @Nullable Revision from, Pointer path) {
    this.engine = engine;
    this.feeds = feeds;
    this.id = id;
    this.from = from;
    this.path = path;
  }

  public static Watch of(Engine engine, Feeds feeds, String id) {
    engine.check(id);
    return new ContextWatch(engine, feeds, id, null, Pointer.ROOT);
  }

  @Override
  public Watch from(Revision revision) {
    return new ContextWatch(engine, feeds, id, Objects.requireNonNull(revision, "revision"), path);
  }

  @Override
  public Watch under(String pointer) {
    return new ContextWatch(engine, feeds, id, from, Pointer.parse(pointer));
  }

  @Override
  public Subscription subscribe(Consumer<? super Sync> listener) {
    Objects.requireNonNull(listener, "listener");
    return start(subscriber((answer, before, after) -> listener.accept(answer)));
  }

  @Override
  public Subscription onKeys(Consumer<? super KeyChange> listener) {
    Objects.requireNonNull(listener, "listener");
    AtomicBoolean closed = new AtomicBoolean();
    Sink sink =
        (answer, before, after) -> {
          for (Change change : Diff.byKey(watched(before), watched(after))) {
            if (!closed.get()) {
              tell(listener, change);
            }
          }
        };
    Subscription subscription = start(subscriber(sink));
    return () -> {
      closed.set(true);
      subscription.close();
    };
  }

  private ObjectValue watched(ObjectValue data) {
    return Paths.find(data, path) instanceof ObjectValue object ? object : ObjectValue.EMPTY;
  }

  /** A throw on one key must not cost the listener the other keys of that version. */
  private void tell(Consumer<? super KeyChange> listener, Change change) {
    String key = change.pointer().segments().get(0);
    try {
      listener.accept(new KeyChange(key, change.action(), change.oldValue(), change.value()));
    } catch (Throwable e) {
      Logs.warn("A subscriber of " + Values.quote(id) + " threw", e);
    }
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
    return new Subscriber(engine, feeds, id, path.segments(), sink);
  }

  private Subscription start(Subscriber subscriber) {
    return engine.run(
        Operation.SUBSCRIBE,
        id,
        () -> {
          subscriber.start(from);
          return subscriber;
        });
  }
}
