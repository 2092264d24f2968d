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
  private static final String DETAILS =
      "Chord's figures, then the baseline's mean and Chord's ratio to it. Errors are 95% intervals.";

  private final String command;
  private final String machine;
  private final boolean smoke;
  private final boolean showsTargets;
  private final ArrayNode json = MAPPER.createArrayNode();
  private final List<String> failures = new ArrayList<>();
  private String context = "The context is a chat room, about 12 KB of JSON.";

  /**
   * Starts an empty report.
   *
   * @param smoke whether the run is too short for its figures to be judged
   * @param targets whether the run was asked to judge the project's own targets
   */
  public Report(String command, String machine, boolean smoke, boolean targets) {
    this.command = command;
    this.machine = machine;
    this.smoke = smoke;
    showsTargets = targets && !smoke;
  }

  /** Says that the user's document took the place of the room. */
  public void setContext(String name, int bytes) {
    context = "The context is " + name + ", " + Units.bytes(bytes) + " of compact JSON.";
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
    StringBuilder text = new StringBuilder("\n" + machine + "\n" + context + "\n\n");
    Section.of(results, showsTargets).forEach(section -> text.append(section.text()));
    notes(results).forEach(note -> text.append(note).append('\n'));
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

  private List<String> notes(Results results) {
    List<String> notes = new ArrayList<>(failures);
    if (smoke) {
      notes.add("This was a smoke pass, without warm-up: its times mean nothing.");
    }
    if (results.hasNoise()) {
      notes.add(Noise.LEGEND);
    }
    return notes;
  }

  /** The whole of it can take the place of the section "Figures" in the manual. */
  private String markdown(Results results) {
    StringBuilder page = new StringBuilder("## Figures\n\n");
    page.append("From `").append(command.replaceAll("[`\\r\\n]", " ")).append("` on ");
    page.append(Table.escapeMarkdown(machine + ".")).append('\n');
    page.append(Table.escapeMarkdown(context)).append('\n');
    notes(results)
        .forEach(note -> page.append('\n').append(Table.escapeMarkdown(note)).append('\n'));
    Section.of(results, showsTargets).forEach(section -> page.append(section.markdown()));
    if (!headline(results).isEmpty()) {
      page.append(
          "\n### Chart\n\n![Operations a second of Chord and of the baseline](" + CHART + ")\n");
    }
    return page.toString();
  }

  private String html(Results results) throws IOException {
    StringBuilder body = new StringBuilder();
    body.append("<p><code>").append(escapeHtml(command)).append("</code> on ");
    body.append(escapeHtml(machine + ". " + context)).append("</p>\n");
    for (String note : notes(results)) {
      body.append(failures.contains(note) ? "<p class=\"bad\">" : "<p>");
      body.append(escapeHtml(note)).append("</p>\n");
    }
    if (hasResults()) {
      Section.of(results, showsTargets).forEach(section -> body.append(section.html()));
      List<Workload> compared = results.workloads().stream().filter(Workload::isCompared).toList();
      body.append(compared.isEmpty() ? "" : "<h2>Charts</h2>\n" + Chart.of(results, compared));
      body.append(new Section("All figures", DETAILS, Tables.details(results)).html());
    }
    String template = Resources.toString(Resources.getResource(Report.class, PAGE), UTF_8);
    return template.replace("<!-- body -->", body);
  }
}
