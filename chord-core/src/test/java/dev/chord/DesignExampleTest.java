package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Commit;
import dev.chord.api.DeltaFormatters;
import dev.chord.api.Json;
import dev.chord.api.Sync;
import dev.chord.fixture.Fixture;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DesignExampleTest extends Fixture {
  private final Chord chord = open();
  private final Commit first =
      chord.set(
          "user:369",
          Map.of("status", "online", "metadata", Map.of("theme", "light", "language", "en-US")));
  private final Commit second =
      chord.update("user:369", Map.of("metadata", Map.of("theme", "dark")));

  @Test
  void theTwoWritesGiveTheDocumentedDeltas() {
    assertThat(Json.write(chord.format(first.delta())))
        .isEqualTo(
            quoted(
                "{'status':{'action':'added','value':'online'},'metadata':{'language':"
                    + "{'action':'added','value':'en-US'},'theme':{'action':'added','value':'light'}}}"));
    assertThat(Json.write(chord.format(second.delta())))
        .isEqualTo(
            quoted(
                "{'metadata':{'theme':{'action':'modified','old_value':'light','value':'dark'}}}"));
    assertThat(Json.write(DeltaFormatters.flat().format(second.delta())))
        .isEqualTo(
            quoted(
                "{'version':2,'changes':[{'context_id':'user:369','key':['metadata','theme'],"
                    + "'action':'modified','old_value':'light','value':'dark'}]}"));
  }

  @Test
  void syncIsFullThenChangedThenUnchanged() {
    assertThat(chord.sync("user:369")).isEqualTo(new Sync.Full(second.context()));
    assertThat(chord.sync("user:369", 1)).isEqualTo(new Sync.Changed(second.delta()));
    assertThat(chord.sync("user:369", 2)).isEqualTo(new Sync.Unchanged(second.delta().revision()));
    assertThat(chord.sync("user:369", 3)).isInstanceOf(Sync.Full.class);
    assertThat(chord.sync("nobody", 1)).isEqualTo(new Sync.Missing());
  }

  @Test
  void theBuilderSetsTheDefaultFormatter() {
    Chord counting = open(builder -> builder.formatter(delta -> delta.changes().size()));
    assertThat(counting.format(first.delta())).isEqualTo(2);
  }
}
