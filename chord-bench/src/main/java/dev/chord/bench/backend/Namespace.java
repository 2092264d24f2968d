package dev.chord.bench.backend;

import dev.chord.spi.StoreUri;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Keeps a run's data apart from whatever else a store holds. */
public final class Namespace {
  static final String OPTION = "namespace";

  private Namespace() {}

  /** Returns a name that nobody else uses. */
  public static String fresh() {
    return "bench-" + HexFormat.of().toHexDigits(new SecureRandom().nextInt());
  }

  /** Returns the URI with this namespace, in place of any that it has. */
  static String put(String uri, String namespace) {
    String[] parts = uri.strip().split("\\?", 2);
    boolean sentinel = StoreUri.parse(uri).scheme().endsWith("-sentinel");
    String master = "";
    List<String> options = new ArrayList<>();
    for (String option : parts.length == 1 ? new String[0] : parts[1].split("&", -1)) {
      if (!URLDecoder.decode(option, StandardCharsets.UTF_8).startsWith(OPTION + "=")) {
        options.add(option);
      } else if (sentinel && option.contains("#")) {
        master = option.substring(option.lastIndexOf('#'));
      }
    }
    options.add(OPTION + "=" + namespace + master);
    return parts[0] + "?" + String.join("&", options);
  }
}
