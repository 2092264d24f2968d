package dev.chord.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.spi.StoreUri;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFormsTest {

  @Test
  void aRevisionComesBackFromItsText() {
    Revision largest = new Revision(Long.MAX_VALUE, -1);
    assertThat(largest.toString()).matches("[0-9]+-[0-9a-z]+");
    assertThat(Revision.parse(largest.toString())).isEqualTo(largest);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "1", "1-", "-1", "0-1", "+1-1", "1-A", "1--1", "1-zzzzzzzzzzzzzz", "١-1"})
  void anyOtherTextIsNoRevision(String text) {
    assertThatThrownBy(() -> Revision.parse(text)).isInstanceOf(InvalidInputException.class);
  }

  @Test
  void aPointerKeepsUsersTextAsText() {
    Pointer pointer = Pointer.of("a/b", "", "~1").child(3);
    assertThat(pointer).hasToString("/a~1b//~01/3");
    assertThat(Pointer.parse(pointer.toString()).segments()).containsExactly("a/b", "", "~1", "3");
    assertThat(Pointer.parse("/").segments()).containsExactly("");
    assertThatThrownBy(() -> Pointer.parse("a")).hasMessageContaining("begin with '/'");
    assertThatThrownBy(() -> Pointer.parse("/~2")).hasMessageContaining("'~'");
  }

  record Bookmark(Revision revision, Pointer place) {}

  @Test
  void revisionsAndPointersAreTheirTextInAContextAndOnTheWire() {
    Bookmark bookmark = new Bookmark(new Revision(12, -1), Pointer.of("a/b").child(0));
    String json = "{\"mark\":{\"place\":\"/a~1b/0\",\"revision\":\"12-3w5e11264sgsf\"}}";
    Context stored = Context.of("a", 1, Map.of("mark", bookmark));
    assertThat(Json.write(stored.data())).isEqualTo(json);
    assertThat(Json.parseObject(Json.write(Map.of("mark", bookmark)))).isEqualTo(stored.data());
    assertThat(stored.at("/mark", Bookmark.class)).contains(bookmark);
    assertThatThrownBy(() -> stored.at("/mark/place", Revision.class))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("is not a revision");
  }

  @Test
  void aStoreUriHasHostsCredentialsAndOptions() {
    StoreUri uri = StoreUri.parse("Redis://me:p%40ss+@a:1,[::1]/2?size=2MB&on=true");
    assertThat(uri.password()).contains("p@ss+");
    assertThat(uri.hosts())
        .containsExactly(new StoreUri.Host("a", 1), new StoreUri.Host("::1", -1));
    assertThat(uri.size("size", 0)).isEqualTo(2 << 20);
    assertThat(uri.flag("on", false)).isTrue();
    assertThat(uri).hasToString("redis://a:1,[::1]/2");
  }

  @Test
  void aHashInAStoreUriIsTextUnlessTheStoreAsksForTheFragment() {
    StoreUri uri = StoreUri.parse("r://:p#w@h/a#b?n=c#d%23e&m=1");
    assertThat(uri.password()).contains("p#w");
    assertThat(uri.path()).isEqualTo("/a#b");
    assertThat(uri.option("n")).contains("c#d#e");
    assertThat(uri.fragment()).contains("d#e");
    assertThat(uri.withoutFragment().option("n")).contains("c");
    assertThat(uri.withoutFragment().option("m")).contains("1");
    assertThat(StoreUri.parse("r://h:1#m").withoutFragment()).hasToString("r://h:1");
    assertThat(StoreUri.parse("r://:p#w@h?n=%23").fragment()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"secret", "r://:secret@h:0", "r://:secret/x@h", "r://:secret%@h", "r://h?secret"})
  void aBadStoreUriIsRefusedWithoutItsPassword(String text) {
    assertThatThrownBy(() -> StoreUri.parse(text))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageNotContaining("secret");
  }
}
