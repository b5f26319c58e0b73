package dev.evalsync.app.serve;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.FieldOption;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.FilesSource;
import dev.evalsync.config.GitConfig;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.service.Logging;
import dev.evalsync.service.Role;
import dev.evalsync.service.Service;
import dev.evalsync.service.ServiceOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the service until it is interrupted. */
@Command(
    name = "serve",
    description = "Run the service: sources, sync, judge and dashboard.",
    footer = {
      "",
      "Examples:",
      "  evalsync serve evals/",
      "  evalsync serve --kafka kafka:9092 --roles judge"
    })
public final class ServeCommand extends ConfiguredCommand {

  @Parameters(
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "A file, a folder, langsmith:NAME or langfuse:NAME to watch, beside the configured"
              + " datasets.")
  private @Nullable String path;

  @Mixin private final FieldOption named = new FieldOption();

  @Option(
      names = "--host",
      paramLabel = "H",
      description = "Default: 127.0.0.1. Any other needs EVALSYNC_TOKEN.")
  private String host = ServiceOptions.DEFAULT_HOST;

  @Option(names = "--port", paramLabel = "N", description = "Default: 8080.")
  private int port = ServiceOptions.DEFAULT_PORT;

  @Option(names = "--data-dir", paramLabel = "D", description = "Default: .evalsync.")
  private Path dataDir = Path.of(".evalsync");

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "A cluster, in place of the embedded broker.")
  private @Nullable String kafka;

  @Option(
      names = "--roles",
      split = ",",
      paramLabel = "ROLE",
      description = "Any of ingest, sync, judge, dashboard. Default: all.")
  private List<Role> roles = new ArrayList<>();

  @Option(names = "--log-format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson logFormat = TextOrJson.TEXT;

  @Override
  public Integer call() throws InterruptedException {
    Config config = readConfig();
    if (path != null) {
      DatasetConfig chosen = config.select(path, environment().folder());
      if (config.dataset(chosen.name()).source().orElse(null) instanceof GitConfig
          && chosen.source().orElse(null) instanceof FilesSource files) {
        // A checkout must not take the place of the watched branch.
        chosen =
            new DatasetConfig(
                DatasetName.of(files.path()), chosen.source(), chosen.fields(), chosen.scoring());
      }
      config = config.with(chosen.withFields(named.fields()));
    }
    if (logFormat == TextOrJson.JSON) {
      Logging.useJson();
    }
    Set<Role> chosen = roles.isEmpty() ? EnumSet.allOf(Role.class) : EnumSet.copyOf(roles);
    try (Service service =
        new Service(
            config,
            new ServiceOptions(
                host, port, environment().resolve(dataDir), Optional.ofNullable(kafka), chosen),
            environment()::secret,
            environment().clock())) {
      Runtime.getRuntime().addShutdownHook(new Thread(service::close, "evalsync-stop"));
      service.start();
      announce(service, config, chosen);
      service.awaitStop();
    }
    return Exit.FINE;
  }

  private void announce(Service service, Config config, Set<Role> running) {
    List<String> names = config.known().configured();
    String message = "evalsync is ready at " + service.address();
    if (!names.isEmpty()) {
      message += "  Datasets: " + String.join(", ", names) + ".";
    } else if (running.contains(Role.INGEST)) {
      message += "  No dataset is configured; POST rows to /api/v1/datasets/NAME/examples.";
    }
    if (kafka == null && running.size() < Role.values().length) {
      message +=
          "  Start the other roles with --kafka "
              + service.kafka()
              + " and a --data-dir of their own.";
    }
    err()
        .println(
            logFormat == TextOrJson.JSON
                ? Json.write(
                    Json.object()
                        .put("timestamp", environment().clock().millis())
                        .put("level", "INFO")
                        .put("formattedMessage", message))
                : message);
  }
}
