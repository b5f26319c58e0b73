package dev.evalsync.app.serve;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.config.Config;
import dev.evalsync.http.Network;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.service.doctor.Doctor;
import dev.evalsync.service.doctor.Probe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "doctor",
    description =
        "Try every configured connection, and say how to mend what fails. Changes nothing.",
    footer = {"", "Example:", "  evalsync doctor --kafka kafka:9092"})
public final class DoctorCommand extends ConfiguredCommand {
  @Option(names = "--data-dir", paramLabel = "D", description = "Default: .evalsync.")
  private Path dataDir = Path.of(".evalsync");

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "A cluster, in place of the embedded broker.")
  private @Nullable String kafka;

  @Option(names = "--free", description = "Leave out the calls that may cost money.")
  private boolean free;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  private record Report(List<Probe.Finding> checks, List<String> notTried) {}

  @Override
  public Integer call() throws InterruptedException {
    Config config = readConfig();
    Network network = Network.of(environment()::secret);
    try (Doctor doctor = new Doctor(config, new Endpoints(network))) {
      List<Probe> probes = new ArrayList<>(List.of(new Probe("proxy", network::check)));
      probes.addAll(doctor.probes(environment().resolve(dataDir), Optional.ofNullable(kafka)));
      List<Probe> paid = probes.stream().filter(probe -> probe.cost().isPresent()).toList();
      String costs =
          paid.stream().map(probe -> probe.cost().orElseThrow()).collect(Collectors.joining("; "));
      (format == TextOrJson.TEXT ? out() : err())
          .println(
              paid.isEmpty()
                  ? "None of these calls costs money."
                  : free
                      ? "Not tried, as they may cost money: " + costs + "."
                      : "These calls may cost money, and --free leaves them out: " + costs + ".");
      int width = probes.stream().mapToInt(probe -> probe.name().length()).max().orElseThrow();
      List<Probe.Finding> findings = new ArrayList<>();
      for (Probe probe : probes.stream().filter(one -> !free || one.cost().isEmpty()).toList()) {
        Probe.Finding found = probe.run();
        findings.add(found);
        if (format == TextOrJson.TEXT) {
          out()
              .printf(
                  "%-4s  %s  %s%n",
                  found.ok() ? "ok" : "FAIL",
                  found.name() + " ".repeat(width - found.name().length()),
                  found.message());
        }
      }
      if (format == TextOrJson.JSON) {
        out()
            .println(
                RecordJson.string(
                    new Report(
                        findings, free ? paid.stream().map(Probe::name).toList() : List.of())));
      }
      return findings.stream().allMatch(Probe.Finding::ok) ? Exit.FINE : Exit.FINDINGS;
    }
  }
}
