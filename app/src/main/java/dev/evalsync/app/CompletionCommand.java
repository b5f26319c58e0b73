package dev.evalsync.app;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "completion",
    description = "Print the completion script for bash and zsh.",
    footer = {"", "Example:", "  source <(evalsync completion)"})
final class CompletionCommand implements Callable<Integer> {
  private final Environment environment;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  CompletionCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    environment.out().println(AutoComplete.bash("evalsync", Commands.line(environment)));
    return Exit.FINE;
  }
}
