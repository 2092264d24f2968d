package dev.chord.bench.report;

import static java.util.stream.Collectors.joining;

import com.google.common.html.HtmlEscapers;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of text, for a console, Markdown or HTML. Words come first, and figures after them. */
final class Table {
  private final int wordColumns;
  private final List<String> header;
  private final List<List<String>> rows = new ArrayList<>();

  Table(int wordColumns, List<String> header) {
    this.wordColumns = wordColumns;
    this.header = header;
  }

  void add(List<String> row) {
    rows.add(row);
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }

  String text() {
    List<List<String>> all = Stream.concat(Stream.of(header), rows.stream()).toList();
    StringBuilder text = new StringBuilder();
    for (List<String> row : all) {
      for (int i = 0; i < row.size(); i++) {
        int column = i;
        int width = all.stream().mapToInt(each -> each.get(column).length()).max().orElseThrow();
        String padding = " ".repeat(width - row.get(i).length());
        text.append("  ").append(i < wordColumns ? row.get(i) + padding : padding + row.get(i));
      }
      text.append('\n');
    }
    return text.toString();
  }

  String markdown() {
    String rule =
        IntStream.range(0, header.size())
            .mapToObj(column -> column < wordColumns ? "---" : "--:")
            .collect(joining("|", "|", "|\n"));
    return markdown(header) + rule + rows.stream().map(Table::markdown).collect(joining());
  }

  private static String markdown(List<String> row) {
    return row.stream().map(Table::escapeMarkdown).collect(joining(" | ", "| ", " |\n"));
  }

  static String escapeMarkdown(String text) {
    return micro(text).replaceAll("[\\\\`*_|<>&\\[\\]]", "\\\\$0").replaceAll("\\R", " ");
  }

  String html() {
    return "<div class=\"table\"><table>\n"
        + html("th", header)
        + rows.stream().map(row -> html("td", row)).collect(joining())
        + "</table></div>\n";
  }

  private String html(String tag, List<String> row) {
    StringBuilder html = new StringBuilder("<tr>");
    for (int i = 0; i < row.size(); i++) {
      String style = row.get(i).equals(Targets.MISSED) ? " class=\"bad\"" : "";
      html.append('<').append(tag).append(i < wordColumns ? " class=\"words\"" : style).append('>');
      html.append(escapeHtml(micro(row.get(i)))).append("</").append(tag).append('>');
    }
    return html.append("</tr>\n").toString();
  }

  static String escapeHtml(String text) {
    return HtmlEscapers.htmlEscaper().escape(text);
  }

  /** A console can be ASCII; a file is UTF-8. */
  private static String micro(String text) {
    return text.replaceAll("(?<=\\d) us\\b", " µs");
  }
}
