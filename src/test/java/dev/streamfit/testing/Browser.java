package dev.streamfit.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.logging.Level;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;
import org.openqa.selenium.remote.http.ClientConfig;
import org.openqa.selenium.support.ui.WebDriverWait;

/** A headless Chromium that can reach this machine and no other. */
public final class Browser implements BrowserTab, AutoCloseable {
  /** Over the limit of a script's own waits, so that the script gets to say where it hung. */
  private static final Duration SCRIPT_LIMIT = Hang.LIMIT.multipliedBy(2);

  // Held, since java.util.logging forgets the level of a logger that nobody refers to.
  private static final java.util.logging.Logger SELENIUM =
      java.util.logging.Logger.getLogger("org.openqa.selenium");

  private final ChromeDriver driver;

  public Browser() {
    ProgramGuard.check("chromium");
    SELENIUM.setLevel(Level.SEVERE);
    ChromeOptions options = new ChromeOptions();
    options.setBinary(find("chromium", "chromium-browser", "google-chrome"));
    options.addArguments(
        "--headless=new",
        "--window-size=1280,1000",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--disable-component-update",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
        "--autoplay-policy=no-user-gesture-required",
        "--mute-audio");
    if ("root".equals(System.getProperty("user.name"))) {
      // Chromium's sandbox refuses to start as root.
      options.addArguments("--no-sandbox");
    }
    options.setExperimentalOption("browserStartupTimeout", Hang.LIMIT.toMillis());
    LoggingPreferences logging = new LoggingPreferences();
    logging.enable(LogType.BROWSER, Level.SEVERE);
    options.setCapability(ChromeOptions.LOGGING_PREFS, logging);
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(find("chromedriver"))
                .withTimeout(Hang.LIMIT)
                .build(),
            options,
            ClientConfig.defaultConfig()
                .connectionTimeout(Hang.LIMIT)
                .readTimeout(SCRIPT_LIMIT.plus(Hang.LIMIT)));
    driver.manage().timeouts().scriptTimeout(SCRIPT_LIMIT).pageLoadTimeout(Hang.LIMIT);
  }

  private static File find(String... names) {
    for (String name : names) {
      for (String folder : System.getenv("PATH").split(File.pathSeparator)) {
        File program = new File(folder, name);
        if (program.canExecute()) {
          return program;
        }
      }
    }
    throw new IllegalStateException(
        names[0] + " is needed for this test (Debian: apt install chromium chromium-driver)");
  }

  public ChromeDriver driver() {
    return driver;
  }

  @Override
  public String text(String expression) {
    return (String) run("return String(" + expression + ")");
  }

  @Override
  public void open(String url) {
    driver.get(url);
  }

  /** Runs the body of a function in the page, and returns its result once any promise settles. */
  public Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  @Override
  public void await(String expression) {
    new WebDriverWait(driver, Hang.LIMIT, Duration.ofMillis(100))
        .withMessage(() -> expression + "; the console says " + errors())
        .until(unused -> Boolean.TRUE.equals(run("return !!(" + expression + ")")));
  }

  /** The console's errors since the last call. */
  public List<String> errors() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /** Saves what the window shows as {@code target/screenshots/NAME.png}. */
  public Path screenshot(String name) {
    try {
      Path folder = Files.createDirectories(Path.of("target", "screenshots"));
      return Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    driver.quit();
  }
}
