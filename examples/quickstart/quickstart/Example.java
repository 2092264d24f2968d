package quickstart;

import dev.chord.Chord;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import java.util.Map;

public class Example {
  public static void main(String[] args) {
    try (Chord chord = Chord.open()) {
      chord.set("user:369", Map.of("status", "online", "settings", Map.of("theme", "light")));

      Replica client = new Replica();
      client.apply(chord.sync("user:369")); // the whole context

      chord.update("user:369", Map.of("settings", Map.of("theme", "dark")));

      String answer = Json.write(chord.sync("user:369", client.revision().orElseThrow()));
      System.out.println(answer); // one JSON Patch operation, on /settings/theme
      client.apply(answer);
      System.out.println(client.data()); // {settings={theme=dark}, status=online}
    }
  }
}
