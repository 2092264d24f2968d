package dev.chord.tests;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** Generates JSON. Keys and values are few, so that two trees have much in common. */
final class Trees {
  private Trees() {}

  static Arbitrary<Map<String, Object>> objects(int depth) {
    Arbitrary<String> keys =
        Arbitraries.of("", "0", "1", "-", "action", "value", "a/b", "~", "~01", "😀", "k");
    return Arbitraries.maps(keys, values(depth - 1)).ofMaxSize(5).map(Trees::withNulls);
  }

  private static Arbitrary<Object> values(int depth) {
    Arbitrary<Object> leaves =
        Arbitraries.<Object>of(
            Marker.NULL,
            true,
            false,
            0,
            1,
            1L << 40,
            BigInteger.TEN.pow(30),
            0.5,
            new BigDecimal("0.12345678901234567891"),
            "",
            "text",
            "😀",
            Map.of(),
            List.of());
    if (depth <= 0) {
      return leaves;
    }
    Arbitrary<Object> lists = values(depth - 1).list().ofMaxSize(6).map(Trees::withNulls);
    return Arbitraries.oneOf(leaves, objects(depth).asGeneric(), lists);
  }

  private enum Marker {
    NULL
  }

  private static Map<String, Object> withNulls(Map<String, Object> map) {
    Map<String, Object> copy = new HashMap<>(map);
    copy.replaceAll((key, value) -> value == Marker.NULL ? null : value);
    return copy;
  }

  private static Object withNulls(List<Object> list) {
    List<Object> copy = new ArrayList<>(list);
    copy.replaceAll(value -> value == Marker.NULL ? null : value);
    return copy;
  }
}
