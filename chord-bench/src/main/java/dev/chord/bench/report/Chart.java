package dev.chord.bench.report;

import static dev.chord.bench.report.Table.escapeHtml;

import dev.chord.bench.Workload;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Draws a panel for each workload: the operations a second of Chord and of the baseline on each
 * store. The stores are orders of magnitude apart, so the axis is logarithmic, and the length of
 * the line between two dots is their ratio.
 */
final class Chart {
  private static final int PANEL_WIDTH = 480;
  private static final int AXIS_LEFT = 160;
  private static final int AXIS_RIGHT = 400;
  private static final int ROW = 22;
  private static final int LEGEND = 40;
  private static final int LONGEST_LABEL = 20;
  private static final String CHORD = "#1a5fb4";
  private static final String BASELINE = "#9a9996";

  private final Results results;
  private final StringBuilder svg = new StringBuilder();

  private Chart(Results results) {
    this.results = results;
  }

  /** Returns an SVG document that needs nothing else. */
  static String of(Results results, List<Workload> workloads) {
    Chart chart = new Chart(results);
    chart.legend();
    int top = LEGEND;
    for (int i = 0; i < workloads.size(); i += 2) {
      int height = chart.panel(workloads.get(i), 0, top);
      if (i + 1 < workloads.size()) {
        height = Math.max(height, chart.panel(workloads.get(i + 1), PANEL_WIDTH, top));
      }
      top += height;
    }
    return String.format(
        Locale.ROOT,
        """
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" role="img" \
        font-family="system-ui, sans-serif" font-size="12" fill="#241f31">
        <title>Operations a second of Chord and of the baseline, by store</title>
        <rect width="100%%" height="100%%" fill="#fff"/>
        %s</svg>
        """,
        2 * PANEL_WIDTH,
        top,
        chart.svg);
  }

  private void legend() {
    dot(18, 18, CHORD, "Chord");
    text(28, 22, "start", "", "Chord");
    dot(88, 18, BASELINE, "Baseline");
    text(98, 22, "start", "", "Baseline");
    String note = "Operations a second, on a logarithmic scale, and their ratio. Right is faster.";
    text(176, 22, "start", " fill=\"#5e5c64\"", note);
  }

  /** Draws a panel, and returns its height. */
  private int panel(Workload workload, int left, int top) {
    List<String> stores = results.storesOf(workload);
    DoubleSummaryStatistics range =
        stores.stream()
            .flatMap(s -> Stream.of(results.chord(s, workload), results.baseline(s, workload)))
            .filter(Figure::exists)
            .mapToDouble(figure -> Math.log10(figure.perSecond()))
            .summaryStatistics();
    Axis axis = new Axis(left, (int) Math.floor(range.getMin()), (int) range.getMax() + 1);
    int bottom = top + 28 + stores.size() * ROW;

    text(left + 12, top + 16, "start", " font-size=\"13\" font-weight=\"600\"", workload.title());
    for (int power = axis.lowest; power <= axis.highest; power++) {
      double x = axis.x(Math.pow(10, power));
      line(x, top + 26, x, bottom, "#deddda", 1);
      text(x, bottom + 14, "middle", " font-size=\"11\" fill=\"#5e5c64\"", tick(power));
    }
    for (int i = 0; i < stores.size(); i++) {
      row(workload, stores.get(i), axis, top + 38 + i * ROW);
    }
    return bottom + 32 - top;
  }

  private void row(Workload workload, String store, Axis axis, int y) {
    String label =
        store.length() > LONGEST_LABEL
            ? store.substring(0, 8) + "…" + store.substring(store.length() - 11)
            : store;
    text(axis.left + AXIS_LEFT - 12, y + 4, "end", "", label);
    double chord = results.chord(store, workload).perSecond();
    double baseline = results.baseline(store, workload).perSecond();
    if (!Double.isNaN(baseline)) {
      line(axis.x(baseline), y, axis.x(chord), y, "#c0bfbc", 2);
      dot(axis.x(baseline), y, BASELINE, "Baseline: " + Units.number(baseline) + " a second");
      String ratio = results.speedUp(store, workload).text();
      text(axis.left + PANEL_WIDTH - 20, y + 4, "end", " font-weight=\"600\"", ratio);
    }
    dot(axis.x(chord), y, CHORD, "Chord: " + Units.number(chord) + " a second");
  }

  private record Axis(int left, int lowest, int highest) {
    double x(double value) {
      double share = (Math.log10(value) - lowest) / (highest - lowest);
      return left + AXIS_LEFT + share * (AXIS_RIGHT - AXIS_LEFT);
    }
  }

  private static String tick(int power) {
    if (power < 0) {
      return "0." + "0".repeat(-power - 1) + "1";
    }
    return "1" + "0".repeat(power % 3) + List.of("", "k", "M", "G", "T").get(power / 3);
  }

  private void text(double x, double y, String anchor, String style, String text) {
    svg.append("<text").append(at("x", x)).append(at("y", y));
    svg.append(" text-anchor=\"").append(anchor).append('"').append(style).append('>');
    svg.append(escapeHtml(text)).append("</text>\n");
  }

  private void line(double x1, double y1, double x2, double y2, String colour, int width) {
    svg.append("<line").append(at("x1", x1) + at("y1", y1) + at("x2", x2) + at("y2", y2));
    svg.append(at("stroke-width", width)).append(" stroke=\"").append(colour).append("\"/>\n");
  }

  private void dot(double x, double y, String colour, String tooltip) {
    svg.append("<circle").append(at("cx", x)).append(at("cy", y)).append(at("r", 5));
    svg.append(" fill=\"").append(colour).append("\"><title>").append(escapeHtml(tooltip));
    svg.append("</title></circle>\n");
  }

  private static String at(String attribute, double value) {
    return " " + attribute + "=\"" + Math.round(value) + "\"";
  }
}
