package dev.chord.internal.bulk;

import dev.chord.Operation;
import dev.chord.Selection;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Revision;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.commit.Removals;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.State;
import dev.chord.internal.value.Values;
import dev.chord.spi.Paging;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The contexts that have a prefix and pass some tests. */
public class FilteredContexts implements Selection {
  /** What a selection works with. */
  public record Parts(
      Calls calls,
      Settings settings,
      Pages.Source pages,
      Pages.Source outlines,
      Writes writes,
      BulkWrites bulk,
      Removals removals) {}

  final Parts parts;
  private final String prefix;
  private final Predicate<String> idTest;
  private final @Nullable Predicate<Context> test;

  FilteredContexts(
      Parts parts, String prefix, Predicate<String> idTest, @Nullable Predicate<Context> test) {
    this.parts = parts;
    this.prefix = prefix;
    this.idTest = idTest;
    this.test = test;
  }

  @Override
  public Selection withPrefix(String text) {
    if (IntStream.range(0, text.length()).anyMatch(i -> Values.isLoneSurrogate(text, i))) {
      throw new InvalidInputException("A prefix must be valid Unicode");
    }
    return text.startsWith(prefix)
        ? new FilteredContexts(parts, text, idTest, test)
        : whereId(id -> id.startsWith(text));
  }

  @Override
  public Selection whereId(Predicate<? super String> more) {
    return new FilteredContexts(parts, prefix, idTest.and(more), test);
  }

  @Override
  public Selection where(Predicate<? super Context> more) {
    Objects.requireNonNull(more, "test");
    return new FilteredContexts(parts, prefix, idTest, test == null ? more::test : test.and(more));
  }

  @Override
  public Stream<String> ids() {
    return stream(leanest()).map(Context::id);
  }

  @Override
  public Stream<Context> stream() {
    return stream(parts.pages());
  }

  /** Returns pages without data, unless the test needs it. */
  Pages.Source leanest() {
    return test == null ? parts.outlines() : parts.pages();
  }

  private Stream<Context> stream(Pages.Source source) {
    int traits = Spliterator.DISTINCT | Spliterator.NONNULL;
    return StreamSupport.stream(
        () -> Spliterators.spliteratorUnknownSize(lazily(source.scan(prefix, idTest)), traits),
        traits,
        false);
  }

  private Iterator<Context> lazily(Pages pages) {
    return Paging.of(
        () -> pages.hasNext() ? run(Operation.SCAN, () -> passing(pages.next())) : null);
  }

  <T> T run(Operation operation, Supplier<T> body) {
    return parts.calls().run(operation, body);
  }

  @Override
  public long count() {
    return run(
        Operation.COUNT,
        () -> {
          long count = 0;
          for (Pages pages = leanest().scan(prefix, idTest); pages.hasNext(); ) {
            count += passing(pages.next()).size();
          }
          return count;
        });
  }

  /** Returns the context for the caller, if it is live. */
  @Nullable Context headOf(Pages.Item item) {
    State state = item.live(parts.settings().clock());
    return state == null ? null : parts.settings().binding().tie(state.head());
  }

  private List<Context> passing(List<Pages.Item> page) {
    List<Context> contexts = new ArrayList<>();
    for (Pages.Item item : page) {
      Context head = headOf(item);
      if (head != null && (test == null || test.test(head))) {
        contexts.add(head);
      }
    }
    return contexts;
  }

  @Override
  public long delete() {
    return run(Operation.DELETE_ALL, () -> delete(leanest().scanWithRepeats(prefix, idTest)));
  }

  long delete(Pages pages) {
    parts.calls().checkWritable();
    long deleted = 0;
    while (pages.hasNext()) {
      List<BulkWrites.Job<Boolean>> jobs = new ArrayList<>();
      for (Pages.Item item : pages.next()) {
        if (test == null && item.damage() != null) {
          deleted += parts.removals().delete(item.id()) ? 1 : 0;
        } else if (test == null) {
          jobs.add(new BulkWrites.Job<>(item.id(), Removals::removing).knowing(item.state()));
        } else {
          passing(List.of(item)).forEach(passed -> jobs.add(ifStillAt(passed, item.state())));
        }
      }
      parts.bulk().run(jobs);
      for (BulkWrites.Job<Boolean> job : jobs) {
        deleted += job.result() || (test != null && deleteIfPasses(job.id(), test)) ? 1 : 0;
      }
    }
    return deleted;
  }

  /** The test is the user's code, so it cannot run while a whole page's lanes are held. */
  private static BulkWrites.Job<Boolean> ifStillAt(Context passed, @Nullable State state) {
    Revision revision = passed.revision();
    return new BulkWrites.Job<>(passed.id(), removingIf(now -> now.revision().equals(revision)))
        .knowing(state);
  }

  private boolean deleteIfPasses(String id, Predicate<Context> passes) {
    Binding binding = parts.settings().binding();
    return parts.writes().execute(id, removingIf(now -> passes.test(binding.tie(now))), true);
  }

  private static Function<Draft, Boolean> removingIf(Predicate<Context> passes) {
    return draft -> {
      Context now = draft.context();
      return now != null && passes.test(now) && Removals.removing(draft);
    };
  }
}
