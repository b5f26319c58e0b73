package dev.evalsync.app.demo;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.BaseCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.config.Config;
import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.service.Service;
import dev.evalsync.service.ServiceOptions;
import dev.evalsync.service.http.AccessControl;
import dev.evalsync.service.http.WebServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the real service on the bundled sample, in a scratch folder. */
@Command(
    name = "demo",
    description = "Run the whole pipeline on the bundled sample.",
    footer = {"", "Example:", "  evalsync demo --port 9000"})
public final class DemoCommand extends BaseCommand {
  private static final String CONFIG =
      """
      datasets:
        - name: research
          git: {url: evals.git, path: research.jsonl, poll: 250ms, write_back: %s}
          target: {type: recorded, file: answers.jsonl}
          gate: {min_pass_rate: 0.8}
      """;

  @Option(
      names = "--once",
      description = "Exit after the tour. This is the default without a terminal.")
  private boolean once;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "Default: 8080 if it is free, otherwise any.")
  private @Nullable Integer port;

  @Override
  public Integer call() throws IOException, InterruptedException, GitAPIException {
    boolean stay = environment().terminal() && !once;
    // The user's token and keys have nothing to do with the sample.
    Function<String, Secret> noSecrets = name -> new Secret(name, null);
    try (TempFolder scratch = TempFolder.create("evalsync-demo");
        SampleRepository repository = new SampleRepository(scratch.path());
        Service service =
            new Service(
                configure(scratch.path(), stay, noSecrets),
                ServiceOptions.allInOne(port(stay), scratch.path().resolve("data")),
                noSecrets,
                environment().clock())) {
      Runnable cleanUp =
          () -> {
            service.close();
            scratch.close();
          };
      Runtime.getRuntime().addShutdownHook(new Thread(cleanUp, "evalsync-stop"));
      DemoTour tour = new DemoTour(out(), repository, new DemoClient(service));
      tour.showTheProblem();
      err().println("   Starting the service, with Kafka inside it…\n");
      service.start();
      try {
        tour.showTheFirstRun();
        tour.showAnEditedNote();
        if (stay) {
          tour.invite(service.address());
        }
        while (stay && service.stillRunningAfter(Duration.ofMillis(300))) {
          tour.showNews(environment().clock().instant());
        }
      } catch (IOException e) {
        // Ctrl-C can close the service under a request.
        if (service.stillRunningAfter(Duration.ZERO)) {
          throw e;
        }
      }
    }
    return Exit.FINE;
  }

  private static Config configure(Path folder, boolean takesEdits, Function<String, Secret> secrets)
      throws IOException {
    Sample.copy(Sample.ANSWERS, folder);
    return Config.read(
        Section.read(
            Files.writeString(folder.resolve("evalsync.yml"), CONFIG.formatted(takesEdits)),
            secrets));
  }

  private int port(boolean stay) {
    if (port != null || !stay) {
      return requireNonNullElse(port, 0);
    }
    try {
      WebServer.checkAddress(
          ServiceOptions.DEFAULT_HOST,
          ServiceOptions.DEFAULT_PORT,
          AccessControl.of(
              name -> new Secret(name, null), Optional.empty(), environment().clock()));
      return ServiceOptions.DEFAULT_PORT;
    } catch (InvalidInputException taken) {
      return 0;
    }
  }
}
