package dev.evalsync.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;

/** Headless Chromium that can reach nothing but loopback. */
public final class Browser implements AutoCloseable {
  private static final java.util.logging.Logger SELENIUM_LOG =
      java.util.logging.Logger.getLogger("org.openqa.selenium");

  private final ChromeDriver driver;

  /** Both programs are named, so Selenium's manager, which downloads and reports, never runs. */
  public Browser() {
    Path chromium = Programs.need("chromium", "chromium-browser", "google-chrome");
    Path chromedriver = Programs.need("chromedriver");
    System.setProperty("SE_AVOID_STATS", "true");
    System.setProperty("SE_OFFLINE", "true");
    SELENIUM_LOG.setLevel(Level.SEVERE);
    ChromeOptions options = new ChromeOptions().setBinary(chromium.toFile());
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-dev-shm-usage",
        "--hide-scrollbars",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    LoggingPreferences logging = new LoggingPreferences();
    logging.enable(LogType.BROWSER, Level.SEVERE);
    options.setCapability(ChromeOptions.LOGGING_PREFS, logging);
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(chromedriver.toFile()).build(),
            options);
    view(1280, false);
  }

  public ChromeDriver driver() {
    return driver;
  }

  public void open(Object url) {
    driver.get(url.toString());
  }

  /** Sets the window's width and the colour scheme. */
  public void view(int width, boolean dark) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of(
            "features",
            List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
  }

  public WebElement find(String css) {
    return driver.findElement(By.cssSelector(css));
  }

  public List<WebElement> findAll(String css) {
    return driver.findElements(By.cssSelector(css));
  }

  /** Clicks the first match, once there is one; the page may be redrawn meanwhile. */
  public void click(By what) {
    until(() -> driver.findElement(what).click());
  }

  /** Waits until the page shows all these texts. */
  public void awaitText(String... texts) {
    until(() -> assertThat(find("body").getText()).contains(texts));
  }

  /** Repeats the steps until they pass. */
  public void until(Runnable steps) {
    await()
        .atMost(Api.PATIENCE)
        .pollDelay(Duration.ZERO)
        .ignoreExceptionsInstanceOf(org.openqa.selenium.WebDriverException.class)
        .untilAsserted(steps::run);
  }

  /** Whether the page scrolls sideways. */
  public boolean overflows() {
    return (Boolean)
        driver.executeScript("return document.documentElement.scrollWidth > window.innerWidth");
  }

  /**
   * Script errors, failed loads and breaches of the content security policy since the last call.
   */
  public List<String> errors() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /**
   * Checks that the open page fits a phone. With {@code -Dscreenshots} it is also saved, narrow and
   * wide, dark and light.
   */
  public void photograph(String name) {
    for (int width : List.of(390, 1280)) {
      for (boolean dark :
          System.getProperty("screenshots") == null ? List.of(false) : List.of(true, false)) {
        view(width, dark);
        driver.executeAsyncScript(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
        assertThat(overflows()).as(name + " scrolls sideways at " + width).isFalse();
        if (System.getProperty("screenshots") != null) {
          screenshot(name + "-" + width + (dark ? "-dark" : "-light"));
        }
      }
    }
  }

  /** Saves the whole page as {@code target/screenshots/NAME.png}. */
  public void screenshot(String name) {
    Object size =
        driver.executeScript(
            "return {x: 0, y: 0, width: innerWidth, height:"
                + " Math.min(document.documentElement.scrollHeight, 2400), scale: 1}");
    Object data =
        driver
            .executeCdpCommand(
                "Page.captureScreenshot", Map.of("captureBeyondViewport", true, "clip", size))
            .get("data");
    try {
      Files.write(
          Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
          Base64.getDecoder().decode((String) data));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    driver.quit();
  }
}
