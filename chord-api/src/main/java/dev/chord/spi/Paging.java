package dev.chord.spi;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes the iterator of a {@linkplain Store#scan scan} from a call that fetches one page. A page is
 * fetched when its first item is needed. A failed fetch is thrown to the caller, and tried again if
 * the caller goes on.
 */
public final class Paging {
  private Paging() {}

  /**
   * Pages through a sorted back end.
   *
   * @param fetch returns some of the items that follow the given one, or the first ones for null;
   *     an empty list ends the scan
   */
  public static <T> Iterator<T> after(Function<@Nullable T, List<T>> fetch) {
    return of(
        new Supplier<@Nullable List<T>>() {
          private @Nullable T last;

          @Override
          public @Nullable List<T> get() {
            List<T> page = fetch.apply(last);
            if (page.isEmpty()) {
              return null;
            }
            last = page.get(page.size() - 1);
            return page;
          }
        });
  }

  /**
   * Pages through a back end that has cursors or partitions.
   *
   * @param fetch returns the next page, which may be empty, or null to end the scan
   */
  public static <T> Iterator<T> of(Supplier<@Nullable List<T>> fetch) {
    return new Iterator<>() {
      private Iterator<T> page = Collections.emptyIterator();
      private boolean ended;

      @Override
      public boolean hasNext() {
        while (!ended && !page.hasNext()) {
          List<T> next = fetch.get();
          if (next == null) {
            ended = true;
          } else {
            page = next.iterator();
          }
        }
        return !ended;
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return page.next();
      }
    };
  }
}
