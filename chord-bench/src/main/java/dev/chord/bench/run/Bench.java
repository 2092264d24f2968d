package dev.chord.bench.run;

import dev.chord.api.InvalidInputException;
import dev.chord.bench.Workload;
import dev.chord.bench.backend.Backend;
import dev.chord.bench.backend.BuiltIn;
import dev.chord.bench.backend.Scratch;
import dev.chord.bench.report.Machine;
import dev.chord.bench.report.Report;
import dev.chord.bench.workload.UserDocument;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The command line of {@code bin/bench}. */
@Command(
    name = "bench",
    sortOptions = false,
    sortSynopsis = false,
    description = {
      "Compares Chord's stores with each other and with the usual way of doing the job. It starts"
          + " the servers that it needs on loopback, and by default takes about seven minutes.",
      ""
    },
    footer = {
      "",
      "Scenarios:",
      "  default     scenarios, floors, update, floor, get, sync-changed, fan-out and",
      "              footprint; with --context: operations, fan-out and footprint",
      "  targets     judges the project's own targets; about 15 minutes",
      "  all         everything below",
      "  scenarios   single-stateless, single-stateful, multiple-stateless,",
      "              multiple-stateful",
      "  behind      the same with clients 10 versions behind, such as",
      "              single-stateless-behind",
      "  floors      the scenarios as bare calls: single-floor, multiple-floor",
      "  operations  update, floor, set, get, sync-unchanged, sync-changed, sync-full,",
      "              sync-missing, append",
      "  footprint   the heap and the bytes that one context takes",
      "  growth      update-10x, update-100x, append-1000, append-10000",
      "  shapes      data unlike the room, with bytes and heap: series, fill-clear,",
      "              zeros, leaderboard, chat-window, slide-1000, slide-100000, flags,",
      "              points, small",
      "  fan-out     one update to 1,000 subscribers",
      "  pool        the pool of threads alone (with the memory store)",
      "  bulk        stream, dump, cleanup and load of 20000 and 200000 contexts, such",
      "              as load-20000 (on Redis)",
      "",
      "Exits with 1 if a benchmark fails or leaves a wrong state, and 2 on bad usage."
    })
@SuppressWarnings("NullAway.Init")
public final class Bench implements Callable<Integer> {
  @Option(
      names = "--store",
      paramLabel = "URI",
      description =
          "A store's URI, or one of memory, chronicle, hazelcast-embedded, hazelcast-client, redis"
              + " and redis-cluster; by default those six. Repeatable. On your server the run uses"
              + " a new namespace, and removes only that.")
  List<String> stores = new ArrayList<>();

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      split = ",",
      description = "What to run, from the list below. Repeatable.")
  List<String> scenarios = new ArrayList<>();

  @Option(
      names = "--context",
      paramLabel = "FILE",
      description = "Run the single operations on your own JSON object, in place of the chat room.")
  @Nullable Path contextFile;

  @Option(
      names = "--full",
      description = "Measure for longer, and by default everything. That takes about an hour.")
  boolean full;

  @Option(names = "--smoke", description = "Only check that it works; the figures mean nothing.")
  boolean smoke;

  @Option(
      names = "--classpath",
      paramLabel = "PATH",
      description = "The jars or folders of a store plugin, as for java -cp.")
  List<String> plugins = new ArrayList<>();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The size of the pool that runs the actions; by default ${DEFAULT-VALUE}.")
  int threads = Backend.DEFAULT_THREADS;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description =
          "The folder for report.html, report.md, performance.svg and JMH's results.json; by"
              + " default ${DEFAULT-VALUE}.")
  Path out = Path.of("bench-results");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Spec CommandSpec spec;

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Bench())
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(
            (e, args) -> refuse(e.getCommandLine(), e.getMessage() + ". See --help."))
        .setExecutionExceptionHandler(
            (e, command, parsed) -> {
              if (e instanceof InvalidInputException) {
                return refuse(command, String.valueOf(e.getMessage()));
              } else if (e instanceof IOException) {
                command.getErr().println("bench: cannot write the results: " + e);
                return CommandLine.ExitCode.SOFTWARE;
              }
              throw e;
            });
  }

  private static int refuse(CommandLine command, String problem) {
    // A URI in the wrong place is quoted, and can hold a password.
    command.getErr().println("bench: " + problem.replaceAll("(://)[^\\s']*[@?][^\\s']*", "$1..."));
    return CommandLine.ExitCode.USAGE;
  }

  @Override
  public Integer call() throws IOException {
    if (full && smoke) {
      throw new InvalidInputException("Give --full or --smoke, not both");
    }
    if (threads < 1 || threads > 1024) {
      throw new InvalidInputException("--threads must be from 1 to 1024, not " + threads);
    }
    ContextFile context = contextFile == null ? null : ContextFile.read(contextFile);
    Selection selection =
        new Selection(scenarios.isEmpty() ? List.of(full ? "all" : "default") : scenarios, context);
    List<Site> sites =
        Site.parse(stores).stream().filter(site -> !selection.on(site).isEmpty()).toList();
    if (sites.isEmpty()) {
      throw new InvalidInputException("That scenario runs on none of these stores. See --help.");
    }
    List<Path> classPath = classPath();
    Path log = Files.createDirectories(out).resolve("run.log");
    Files.write(log, new byte[0]);

    Pace pace = smoke ? Pace.SMOKE : full ? Pace.FULL : Pace.STANDARD;
    Progress progress = new Progress(spec.commandLine().getErr(), hasTerminal());
    Report report =
        new Report(command(context), Machine.describe(), smoke, selection.showsTargets());
    if (context != null) {
      report.setContext(context.name(), context.bytes());
    }
    CompletableFuture<Boolean> cleanedUp = new CompletableFuture<>();
    try (Scratch scratch = Scratch.create()) {
      Workers workers =
          new Workers(
              pace, properties(context, scratch.path()), classPath, scratch.path(), log, progress);
      Runnable onInterrupt =
          () -> {
            workers.stop();
            cleanedUp.join();
          };
      Runtime.getRuntime().addShutdownHook(new Thread(onInterrupt));
      for (int i = 0; i < sites.size() && !workers.isStopped(); i++) {
        Site site = sites.get(i);
        progress.begin(i + 1, sites.size(), site.label);
        workers.allowFor(selection.on(site));
        try (BuiltIn.Started servers = site.start(scratch.path())) {
          measure(workers, site, servers.uri(), selection.on(site), report);
        } catch (IllegalStateException | UncheckedIOException e) {
          String cause = workers.isStopped() ? "interrupted" : String.valueOf(e.getMessage());
          progress.say(site.label + " failed: " + cause);
          report.addFailure(site.label, cause);
        }
        // After each store, so that an interrupt loses only one.
        report.write(out);
      }
    } finally {
      cleanedUp.complete(true);
    }
    progress.say(report.hasFailures() ? "Failed; see " + log : "Done");
    if (report.hasResults()) {
      PrintWriter console = spec.commandLine().getOut();
      console.print(report.text());
      console.println("All figures, with charts, are in " + out.resolve(Report.PAGE));
    }
    return report.hasFailures() ? CommandLine.ExitCode.SOFTWARE : CommandLine.ExitCode.OK;
  }

  /** From JDK 22 to 24 there is a console even in a pipe, but then seldom a terminal type. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean hasTerminal() {
    return System.console() != null && !System.getenv().getOrDefault("TERM", "dumb").equals("dumb");
  }

  private static void measure(
      Workers workers, Site site, String uri, List<Workload> workloads, Report report)
      throws IOException {
    for (boolean bulk : new boolean[] {false, true}) {
      List<Workload> part = workloads.stream().filter(each -> each.isBulk() == bulk).toList();
      if (!part.isEmpty()) {
        report.add(workers.measure(site, uri, part));
      }
    }
  }

  /** Returns the flags that pass the options on to a measuring JVM. */
  private List<String> properties(@Nullable ContextFile context, Path scratch) throws IOException {
    List<String> flags = new ArrayList<>(List.of("-D" + Backend.THREADS_PROPERTY + "=" + threads));
    if (context != null) {
      Path copy = Files.writeString(scratch.resolve("context.json"), context.json());
      flags.add("-D" + UserDocument.PROPERTY + "=" + copy);
    }
    return flags;
  }

  private List<Path> classPath() {
    List<Path> entries = new ArrayList<>(entries(System.getProperty("java.class.path")));
    for (Path entry : entries(String.join(File.pathSeparator, plugins))) {
      if (!Files.exists(entry.endsWith("*") ? entry.resolveSibling(".") : entry)) {
        throw new InvalidInputException("--classpath names " + entry + ", which does not exist");
      }
      entries.add(entry);
    }
    return entries;
  }

  private static List<Path> entries(String classPath) {
    Stream<String> entries = Pattern.compile(File.pathSeparator).splitAsStream(classPath);
    return entries.filter(entry -> !entry.isEmpty()).map(Path::of).toList();
  }

  /** Returns the command without what is private to this machine: paths and passwords. */
  private String command(@Nullable ContextFile context) {
    StringBuilder command = new StringBuilder("bin/bench");
    command.append(full ? " --full" : "").append(smoke ? " --smoke" : "");
    if (!stores.isEmpty()) {
      Site.parse(stores).forEach(site -> command.append(" --store ").append(site.label));
    }
    command.append(scenarios.isEmpty() ? "" : " --scenario " + String.join(",", scenarios));
    command.append(context == null ? "" : " --context " + context.name());
    command.append(threads == Backend.DEFAULT_THREADS ? "" : " --threads " + threads);
    return command.toString();
  }
}
