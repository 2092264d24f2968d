package dev.chord.internal.subscription;

import dev.chord.KeyChange;
import dev.chord.Operation;
import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.Change;
import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.time.InstantSource;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Turns the description of a subscription into a {@link Subscriber} with the right sink. */
public record ContextWatch(Reads reads, Feeds feeds, String id, @Nullable Revision from, Lens lens)
    implements Watch {

  public static Watch of(Reads reads, Feeds feeds, String id) {
    reads.calls().check(id);
    Lens whole = new Lens(feeds.settings.binding(), "", UnaryOperator.identity(), Pointer.ROOT);
    return new ContextWatch(reads, feeds, id, null, whole);
  }

  /** Returns the instance's clock, for the web endpoint. */
  public InstantSource clock() {
    return feeds.settings.clock();
  }

  @Override
  public Watch from(Revision revision) {
    return new ContextWatch(reads, feeds, id, Objects.requireNonNull(revision, "revision"), lens);
  }

  @Override
  public Watch under(String pointer) {
    return through(new Lens(lens.binding(), lens.name(), lens.function(), Pointer.parse(pointer)));
  }

  @Override
  public Watch view(String name, UnaryOperator<Map<String, @Nullable Object>> function) {
    Objects.requireNonNull(function, "function");
    if (Objects.requireNonNull(name, "name").isEmpty()) {
      throw new InvalidInputException("A view's name must not be empty");
    } else if (lens.hasView()) {
      throw new InvalidInputException(
          "A watch can have one view, and this one has " + Values.quote(lens.name()));
    }
    return through(new Lens(lens.binding(), name, function, lens.path()));
  }

  private Watch through(Lens other) {
    return new ContextWatch(reads, feeds, id, from, other);
  }

  @Override
  public Sync sync() {
    Revision exact = from == null ? null : lens.translate(from);
    if (!lens.hasView() && !lens.hasPath()) {
      return reads.sync(id, exact == null ? 0 : exact.version(), exact);
    }
    return reads.sync(
        id, exact, state -> new Frames().open(state, from, lens, feeds.settings).answer());
  }

  @Override
  public CompletableFuture<Sync> syncAsync() {
    CompletableFuture<Sync> answer = feeds.pending.create();
    feeds.read(
        id,
        () -> {
          if (!answer.isDone()) {
            settle(answer, this::sync);
          }
        });
    return afterwards(answer, () -> Pending.await(answer));
  }

  @Override
  public Subscription subscribe(Consumer<? super Sync> listener) {
    return start(subscriber(sinkOf(listener)));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Closing does not throw.
  public CompletableFuture<Subscription> subscribeAsync(Consumer<? super Sync> listener) {
    Subscriber subscriber = subscriber(sinkOf(listener));
    CompletableFuture<Subscription> started = startAsync(subscriber);
    started.whenComplete(
        (subscription, failure) -> {
          if (failure != null) {
            subscriber.close();
          }
        });
    return started;
  }

  private static Sink sinkOf(Consumer<? super Sync> listener) {
    Objects.requireNonNull(listener, "listener");
    return (answer, before, after, caller) -> caller.execute(() -> listener.accept(answer));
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
    return Paths.find(data, lens.path()) instanceof ObjectValue object ? object : ObjectValue.EMPTY;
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
      sink.open(subscriber, () -> startAsync(subscriber));
    };
  }

  private Subscriber subscriber(Sink sink) {
    return new Subscriber(feeds, id, lens, sink);
  }

  private Subscription start(Subscriber subscriber) {
    try {
      return observed(
          () -> {
            Feeds.Seat seat = subscriber.join();
            subscriber.begin(seat, seat.feed().awaitNext().live(), from);
            return subscriber;
          });
    } catch (RuntimeException | Error e) {
      subscriber.close();
      throw e;
    }
  }

  /** If the future fails, the caller ends the subscriber. */
  private CompletableFuture<Subscription> startAsync(Subscriber subscriber) {
    try {
      reads.calls().checkOpen();
    } catch (ChordException closed) {
      return CompletableFuture.failedFuture(closed);
    }
    Feeds.Seat seat = subscriber.join();
    CompletableFuture<Feed.Reading> reading = seat.feed().next();
    Supplier<Subscription> begin =
        () -> {
          subscriber.begin(seat, Pending.await(reading).live(), from);
          return subscriber;
        };
    return afterwards(reading, () -> observed(begin));
  }

  private Subscription observed(Supplier<Subscription> start) {
    return reads.calls().run(Operation.SUBSCRIBE, id, start);
  }

  /** Goes on among the listeners, where what the caller chains to the result may block. */
  @SuppressWarnings("FutureReturnValueIgnored") // The result gets every failure.
  private <T> CompletableFuture<T> afterwards(CompletableFuture<?> read, Supplier<T> rest) {
    CompletableFuture<T> result = new CompletableFuture<>();
    read.whenCompleteAsync((value, failure) -> settle(result, rest), feeds.listeners);
    return result;
  }

  private static <T> void settle(CompletableFuture<T> future, Supplier<T> work) {
    try {
      future.complete(work.get());
    } catch (Throwable e) {
      future.completeExceptionally(e);
    }
  }
}
