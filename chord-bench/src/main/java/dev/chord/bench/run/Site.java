package dev.chord.bench.run;

import dev.chord.api.InvalidInputException;
import dev.chord.bench.backend.BuiltIn;
import dev.chord.spi.StoreUri;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A store to measure: one that the run provides, or the user's. */
final class Site {
  /** Its name in the results. It holds no password. */
  final String label;

  private final String given;

  private Site(String label, String given) {
    this.label = label;
    this.given = given;
  }

  /** Reads names and URIs; none means all the built-in stores. */
  static List<Site> parse(List<String> stores) {
    List<String> builtIn = Arrays.stream(BuiltIn.values()).map(BuiltIn::label).toList();
    Map<String, Integer> seen = new HashMap<>();
    List<Site> sites = new ArrayList<>();
    for (String store : stores.isEmpty() ? builtIn : stores.stream().distinct().toList()) {
      if (!store.contains(":") && !builtIn.contains(store)) {
        throw new InvalidInputException(
            "A store is a URI, such as redis://host, or one of " + String.join(", ", builtIn));
      }
      String label = builtIn.contains(store) ? store : StoreUri.parse(store).toString();
      int number = seen.merge(label, 1, Integer::sum);
      sites.add(new Site(number == 1 ? label : label + " (" + number + ")", store));
    }
    return sites;
  }

  boolean isUsers() {
    return BuiltIn.named(given).isEmpty();
  }

  boolean is(BuiltIn kind) {
    return kind.isKindOf(label);
  }

  BuiltIn.Started start(Path scratch) {
    return BuiltIn.named(given)
        .map(builtIn -> builtIn.start(scratch))
        .orElseGet(() -> BuiltIn.Started.at(given));
  }
}
