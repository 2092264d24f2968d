package dev.chord.store.memory;

import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An immutable log, from its head backwards. The engine's logs here have a single entry. */
final class Link {
  private final Entry entry;
  private final @Nullable Link previous;
  private final Log alone;

  private Link(Entry entry, @Nullable Link previous) {
    this.entry = entry;
    this.previous = previous;
    this.alone = Log.of(List.of(entry));
  }

  long size() {
    long size = 0;
    for (Link link = this; link != null; link = link.previous) {
      size += link.entry.size();
    }
    return size;
  }

  static boolean isAt(@Nullable Link head, @Nullable Mark expected) {
    return Objects.equals(head == null ? null : head.entry.mark(), expected);
  }

  /** Returns the log that a write makes of one whose head is the expected one. */
  static @Nullable Link after(Write write, @Nullable Link head) {
    if (write instanceof Write.Replace replace) {
      return new Link(replace.entry(), null);
    } else if (write instanceof Write.Append append) {
      return new Link(append.entry(), head);
    }
    return write instanceof Write.Delete ? null : head;
  }

  static Log since(@Nullable Link head, @Nullable Mark known) {
    if (head == null) {
      return Log.absent();
    } else if (head.entry.mark().equals(known)) {
      return Log.unchanged();
    } else if (head.previous == null) {
      return head.alone;
    }
    List<Entry> entries = new ArrayList<>();
    for (Link link = head; link != null && !isAt(link, known); link = link.previous) {
      entries.add(link.entry);
    }
    Collections.reverse(entries);
    return Log.of(entries);
  }
}
