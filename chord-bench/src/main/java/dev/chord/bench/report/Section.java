package dev.chord.bench.report;

import static dev.chord.bench.report.Table.escapeHtml;

import java.util.List;
import java.util.stream.Stream;

/** A table of the report, with its heading and the words that explain it. */
record Section(String title, String caption, Table table) {
  private static final int LINE = 100;

  /** Returns those that have something to show, in the order of a reader who picks a store. */
  static List<Section> of(Results results, boolean targets) {
    return Stream.of(
            new Section(
                "The stores side by side",
                "Times are Chord's mean for one operation or one whole batch. Sizes are those of a"
                    + " context with a full history: the heap in the application's JVM, and the"
                    + " bytes in the store before its own overhead and copies. Servers that the"
                    + " run starts are on loopback: Redis without replicas or persistence, one"
                    + " embedded Hazelcast member, and three members for the client.",
                Tables.stores(results)),
            new Section(
                "Against the usual way",
                "How many times as fast Chord is as the baseline on the same back end: a Jackson"
                    + " tree, zjsonpatch, and a compare-and-set of the whole document.",
                Tables.ratios(results)),
            new Section(
                "Where Chord is slower", "The baseline was faster here.", Tables.slower(results)),
            new Section(
                "Floors",
                "What the back end takes for as many bare calls, on records of 100 bytes. Chord"
                    + " can be below a batch's floor, because concurrent calls share round trips.",
                Tables.floors(results)),
            new Section(
                "Shapes",
                "One write and a lagging client's sync. Answer is that client's wire form, Full is"
                    + " the whole context's, and Stored and Heap include the history.",
                Tables.shapes(results)),
            new Section(
                "Targets",
                "The project's own targets, each a ratio within this run.",
                Targets.of(results)))
        .filter(
            section -> !section.table.isEmpty() && (targets || !section.title.equals("Targets")))
        .toList();
  }

  String text() {
    return title + "\n" + wrap(caption) + "\n\n" + table.text() + "\n";
  }

  String markdown() {
    return "\n### " + title + "\n\n" + wrap(caption) + "\n\n" + table.markdown();
  }

  String html() {
    return "<h2>" + title + "</h2>\n<p>" + escapeHtml(caption) + "</p>\n" + table.html();
  }

  private static String wrap(String text) {
    return text.replaceAll("(.{1," + LINE + "})( |$)", "$1\n").strip();
  }
}
