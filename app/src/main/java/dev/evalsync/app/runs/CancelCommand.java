package dev.evalsync.app.runs;

import dev.evalsync.app.cli.BaseCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.schemas.json.Json;
import java.net.URI;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "cancel",
    description = "Stop a service's run. Its rows keep their earlier results.",
    footer = {
      "",
      "Example:",
      "  evalsync cancel 20260301-100000-9fceb02a --server http://localhost:8080"
    })
public final class CancelCommand extends BaseCommand {
  @Parameters(paramLabel = "RUN", description = "The run's id.")
  private String run = "";

  @Option(names = "--server", paramLabel = "URL", required = true, description = "The service.")
  private URI server = URI.create("");

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Override
  public Integer call() {
    new RemoteRun(server, environment()).cancel(run);
    if (format == TextOrJson.JSON) {
      out().println(Json.write(Json.object().put("run", run).put("status", "cancelled")));
    } else {
      err().println("Cancelled run " + run + ".");
    }
    return Exit.FINE;
  }
}
