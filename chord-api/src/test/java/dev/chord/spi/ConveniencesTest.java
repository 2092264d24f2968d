package dev.chord.spi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.bytemap.Key;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the SPI does for a store's author. */
class ConveniencesTest {
  @Test
  void millisecondsAreNeverZeroAndFitAnInt() {
    assertThat(Deadline.after(Duration.ofSeconds(-1)).remainingMillis()).isOne();
    assertThat(Deadline.after(Duration.ofHours(1)).remainingMillis())
        .isBetween(3_000_000, 3_600_000);
    assertThat(Deadline.after(Duration.ofDays(30)).remainingMillis()).isEqualTo(Integer.MAX_VALUE);
  }

  @Test
  void onlyAppendsAndReplacementsHaveAnEntry() {
    Mark mark = new Mark(1, 1);
    Entry entry = Entry.of(mark, ByteBuffer.allocate(1));

    assertThat(
            Stream.<Write>of(
                    new Write.Append("a", mark, entry),
                    new Write.Replace("a", null, entry),
                    new Write.Delete("a", mark),
                    new Write.Check("a", null))
                .map(Write::entry))
        .containsExactly(entry, entry, null, null);
  }

  @Test
  void aLoneNameCanBeReadAsAUser() {
    StoreUri uri = StoreUri.parse("pg://a%3Ada@host:1/db?namespace=eu").withLoneUser();
    assertThat(uri.user()).contains("a:da");
    assertThat(uri.password()).isEmpty();
    assertThat(uri).hasToString("pg://host:1/db");
    assertThat(uri.namespace()).isEqualTo("eu");

    for (String text : List.of("pg://ada:pw@h", "pg://:pw@h", "pg://ada:@h", "pg://h:1", "pg:")) {
      StoreUri other = StoreUri.parse(text);
      assertThat(other.withLoneUser()).isSameAs(other);
      assertThat(other.namespace()).isEqualTo("default");
    }
  }

  @Test
  void theDefaultUriIsTheFirstScheme() {
    StoreProvider provider =
        new StoreProvider() {
          @Override
          public Set<String> schemes() {
            return Set.of("acmes", "acme");
          }

          @Override
          public Store open(StoreUri uri, Deadline deadline) {
            throw new UnsupportedOperationException();
          }
        };

    assertThat(provider.defaultUri()).isEqualTo("acme:");
  }

  @Test
  void aKeyComesBackFromItsBytes() {
    for (Key key : List.of(Key.head("a"), Key.head(":a:\0😀"), new Key("a:b", "0f.1"))) {
      assertThat(Key.parse(key.bytes())).isEqualTo(key);
    }
    assertThat(new Key("é", "0f.1").bytes()).isEqualTo("0f.1:é".getBytes(UTF_8));
    assertThat(Key.head("room:1").bytes()).startsWith(Key.head("room").bytes());
    assertThatThrownBy(() -> Key.parse(new byte[] {'a'})).hasMessageContaining("no colon");
  }

  @Test
  void sortedPagesAreFetchedLazilyAndAgainAfterAFailure() {
    List<Integer> asked = new ArrayList<>();
    Iterator<Integer> items =
        Paging.after(
            last -> {
              asked.add(last);
              if (asked.size() == 2) {
                throw new StoreUnavailableException("Down");
              }
              return last == null ? List.of(1, 2) : last == 2 ? List.of(3) : List.of();
            });

    assertThat(asked).isEmpty();
    assertThat(List.of(items.next(), items.next())).containsExactly(1, 2);
    assertThatThrownBy(items::hasNext).isInstanceOf(StoreUnavailableException.class);
    assertThat(items).toIterable().containsExactly(3);
    assertThatThrownBy(items::next).isInstanceOf(NoSuchElementException.class);
    assertThat(asked).containsExactly(null, 2, 2, 3);
  }

  @Test
  void emptyPagesDoNotEndAScanByCursor() {
    Iterator<List<String>> pages =
        Arrays.<List<String>>asList(List.of(), List.of("a"), List.of(), List.of("b"), null)
            .iterator();

    assertThat(Paging.of(pages::next)).toIterable().containsExactly("a", "b");
  }
}
