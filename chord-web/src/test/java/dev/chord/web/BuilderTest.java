package dev.chord.web;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.InvalidInputException;
import java.time.Duration;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BuilderTest {
  @AutoClose private final Chord chord = Chord.open("memory:");

  @Test
  void thereIsNoEndpointWithoutAPolicy() {
    assertThatThrownBy(() -> ChordEndpoint.builder(chord, null)).hasMessage("policy");
  }

  @Test
  void namesABadOption() {
    Command command = call -> Edit.set(Map.of());
    var builder = ChordEndpoint.builder(chord, (user, id) -> Access.none()).command("go", command);
    Map<String, ThrowingCallable> mistakes =
        Map.of(
            "already a command 'go'", () -> builder.command("go", command),
            "'a/b'", () -> builder.command("a/b", command),
            "'*'", () -> builder.allowOrigin("*"),
            "'https://a.example/'", () -> builder.allowOrigin("https://a.example/"),
            "maxDepth", () -> builder.maxDepth(0),
            "heartbeat", () -> builder.heartbeat(Duration.ZERO),
            "'/chord/*'", () -> builder.build().mount(null, "/chord/*"));
    mistakes.forEach(
        (text, mistake) ->
            assertThatThrownBy(mistake)
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(text));
  }
}
