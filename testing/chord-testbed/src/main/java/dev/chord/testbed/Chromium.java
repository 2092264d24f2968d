package dev.chord.testbed;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;

/**
 * One test's pages in the machine's own Chromium, headless and driven by Playwright on the
 * machine's own Node. The browser starts once, resolves no name but loopback, and ends with the
 * JVM. A module that uses this declares Playwright. For one thread.
 *
 * <pre>{@code
 * try (Chromium chromium = Chromium.start()) {
 *   Page page = chromium.open("http://127.0.0.1:" + port);
 * }
 * }</pre>
 */
public final class Chromium implements AutoCloseable {
  private static final double PATIENCE_MILLIS = 120_000;
  private static final List<String> FLAGS =
      List.of(
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-gpu",
          "--disable-quic",
          "--disable-sync",
          "--no-proxy-server",
          "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE " + Ports.LOOPBACK);
  private static @Nullable Browser shared;

  private final Browser browser;
  private final List<Page> pages = new ArrayList<>();
  private final List<String> uncaught = new ArrayList<>();

  private Chromium(Browser browser) {
    this.browser = browser;
  }

  /**
   * Begins a test's use of the browser. Without Node or Chromium on the {@code PATH} it skips the
   * test, or fails it if the property {@code chord.browser} is {@code required}.
   */
  public static Chromium start() {
    if (shared == null) {
      shared = launch(find("node"), find("chromium", "chromium-browser", "google-chrome"));
    }
    return new Chromium(shared);
  }

  private static Browser launch(Path node, Path chromium) {
    Map<String, String> environment =
        Map.of("PLAYWRIGHT_NODEJS_PATH", node.toString(), "PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1");
    PlaywrightAssertions.setDefaultAssertionTimeout(PATIENCE_MILLIS);
    return Playwright.create(new Playwright.CreateOptions().setEnv(environment))
        .chromium()
        .launch(new BrowserType.LaunchOptions().setExecutablePath(chromium).setArgs(FLAGS));
  }

  private static Path find(String... names) {
    for (String name : names) {
      for (String folder : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
        Path program = Path.of(folder, name);
        if (Files.isRegularFile(program) && Files.isExecutable(program)) {
          return program.toAbsolutePath();
        }
      }
    }
    String problem = "Tests in the browser need '" + names[0] + "' on the PATH";
    if ("required".equals(System.getProperty("chord.browser"))) {
      throw new IllegalStateException(problem);
    }
    System.err.println("SKIPPED: " + problem);
    throw new TestAbortedException(problem);
  }

  /** Opens an address in a page that shares no cookies or storage with any other. */
  public Page open(String url) {
    Page page = browser.newPage();
    pages.add(page);
    page.setDefaultTimeout(PATIENCE_MILLIS);
    page.onPageError(uncaught::add);
    page.navigate(url);
    return page;
  }

  /** Closes the pages, and fails if a script in one of them left an error uncaught. */
  @Override
  public void close() {
    pages.forEach(Page::close);
    if (!uncaught.isEmpty()) {
      throw new AssertionError("Uncaught in a page: " + String.join("\n", uncaught));
    }
  }
}
