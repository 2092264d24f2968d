package dev.chord.bench.report;

import static dev.chord.bench.report.Table.escapeHtml;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.google.common.io.Resources;
import dev.chord.bench.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Collects a run's results, and writes them for a console, a browser and a Markdown page. */
public final class Report {
  public static final String PAGE = "report.html";

  private static final String CHART = "performance.svg";
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final String OVERVIEW =
      "Chord's mean time for one operation and, in brackets, how many times as fast as the"
          + " baseline on the same back end that is. In a scenario, one operation is the whole"
          + " batch.";
  private static final String DETAILS =
      "Chord's figures, then the baseline's mean and Chord's ratio to it. Errors are 95% intervals.";

  private final String command;
  private final String machine;
  private final boolean smoke;
  private final ArrayNode json = MAPPER.createArrayNode();
  private final List<String> failures = new ArrayList<>();

  /**
   * Starts an empty report.
   *
   * @param smoke whether the run is too short for its figures to be judged
   */
  public Report(String command, String machine, boolean smoke) {
    this.command = command;
    this.machine = machine;
    this.smoke = smoke;
  }

  /** Adds the results in a file of JMH's JSON. */
  public void add(Path file) throws IOException {
    MAPPER.readTree(file.toFile()).forEach(json::add);
  }

  public void addFailure(String store, String cause) {
    failures.add(store + " failed: " + cause);
  }

  public boolean hasResults() {
    return !json.isEmpty();
  }

  public boolean hasFailures() {
    return !failures.isEmpty();
  }

  /** Returns the tables for a console. */
  public String text() {
    Results results = new Results(json);
    StringBuilder text = new StringBuilder("\n" + machine + "\n" + DETAILS + "\n\n");
    text.append(Tables.details(results, results.workloads()).text()).append('\n');
    Table shapes = Tables.shapes(results);
    text.append(shapes.isEmpty() ? "" : shapes.text() + "\n");
    if (isJudged(results)) {
      text.append(Targets.of(results).text()).append('\n');
    }
    warnings().forEach(warning -> text.append(warning).append('\n'));
    return text.toString();
  }

  /** Writes the JSON, the page, and the Markdown with its chart. */
  public void write(Path folder) throws IOException {
    Results results = new Results(json);
    MAPPER.writeValue(folder.resolve("results.json").toFile(), json);
    Files.writeString(folder.resolve(PAGE), html(results));
    Files.writeString(folder.resolve("report.md"), markdown(results));
    Files.writeString(folder.resolve(CHART), Chart.of(results, headline(results)));
  }

  private static List<Workload> headline(Results results) {
    List<Workload> compared = results.workloads().stream().filter(Workload::isCompared).toList();
    Set<String> also = Set.of("update", "sync-changed");
    List<Workload> chosen =
        compared.stream()
            .filter(each -> each.group().equals("scenarios") || also.contains(each.name()))
            .toList();
    return chosen.isEmpty() ? compared : chosen;
  }

  private boolean isJudged(Results results) {
    return !smoke && !Targets.of(results).isEmpty();
  }

  private List<String> warnings() {
    List<String> warnings = new ArrayList<>(failures);
    if (smoke) {
      warnings.add("This was a smoke pass, without warm-up: its figures mean nothing.");
    }
    return warnings;
  }

  private String markdown(Results results) {
    StringBuilder page = new StringBuilder("## Figures\n\n");
    page.append("From `").append(command.replaceAll("[`\\r\\n]", " ")).append("` on ");
    page.append(Table.escapeMarkdown(machine)).append(".\n\n");
    warnings().forEach(text -> page.append(Table.escapeMarkdown(text)).append("\n\n"));
    page.append("![Operations a second of Chord and of the baseline](" + CHART + ")\n\n");
    page.append(OVERVIEW).append("\n\n").append(Tables.overview(results).markdown());
    Table shapes = Tables.shapes(results);
    page.append(shapes.isEmpty() ? "" : "\n## Shapes\n\n" + shapes.markdown());
    if (isJudged(results)) {
      page.append("\n## Targets\n\n").append(Targets.of(results).markdown());
    }
    return page.toString();
  }

  private String html(Results results) throws IOException {
    StringBuilder body = new StringBuilder();
    body.append("<p><code>").append(escapeHtml(command)).append("</code> on ");
    body.append(escapeHtml(machine)).append("</p>\n");
    warnings().forEach(text -> body.append("<p class=\"missed\">" + escapeHtml(text) + "</p>\n"));
    List<Workload> compared = results.workloads().stream().filter(Workload::isCompared).toList();
    if (hasResults()) {
      body.append("<h2>Overview</h2>\n<p>").append(OVERVIEW).append("</p>\n");
      body.append(Tables.overview(results).html());
      body.append(compared.isEmpty() ? "" : "<h2>Charts</h2>\n" + Chart.of(results, compared));
      Table shapes = Tables.shapes(results);
      body.append(shapes.isEmpty() ? "" : "<h2>Shapes</h2>\n" + shapes.html());
      body.append(isJudged(results) ? "<h2>Targets</h2>\n" + Targets.of(results).html() : "");
      body.append("<h2>All figures</h2>\n<p>").append(DETAILS).append("</p>\n");
      body.append(Tables.details(results, results.workloads()).html());
    }
    String template = Resources.toString(Resources.getResource(Report.class, PAGE), UTF_8);
    return template.replace("<!-- body -->", body);
  }
}
