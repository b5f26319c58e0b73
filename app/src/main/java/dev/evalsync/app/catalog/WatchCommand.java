package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Exit;
import dev.evalsync.catalog.watch.SiteServer;
import dev.evalsync.catalog.watch.Watcher;
import java.io.IOException;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "watch",
    description = "Build the catalog, and again whenever its files change.",
    footer = {"", "Example:", "  evalsync watch --open --drafts"})
public final class WatchCommand extends BuildingCommand {

  private static final int INTERRUPTED = 130;

  @Option(
      names = "--serve",
      description = "Serve the site, and reload open pages after each build.")
  private boolean serve;

  @Option(names = "--open", description = "Serve the site and open it in a browser.")
  private boolean open;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "Serve on this address. Default: 127.0.0.1.")
  private String host = "127.0.0.1";

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "Serve on this port, or with 0 on any free one. Default: 3000.")
  private int port = 3000;

  @Override
  public Integer call() {
    Watcher watcher = new Watcher(() -> catalog(), build(), environment().clock(), err());
    try (SiteServer server = serve || open ? watcher.serve(host, port) : null) {
      if (server != null && open) {
        openBrowser(server.url());
      }
      watcher.watch(server);
      return Exit.FINE;
    } catch (InterruptedException e) {
      return INTERRUPTED;
    }
  }

  private void openBrowser(String url) {
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    String usual =
        system.contains("mac") ? "open" : system.contains("windows") ? "explorer" : "xdg-open";
    String program = environment().variables().getOrDefault("BROWSER", usual);
    try {
      new ProcessBuilder(program, url)
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start();
    } catch (IOException e) {
      err().println("No browser could be started with " + program + ". Open " + url + " yourself.");
    }
  }
}
