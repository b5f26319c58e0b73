package dev.evalsync.app;

import dev.evalsync.app.cli.BaseCommand;
import dev.evalsync.app.cli.Exit;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Print the completion script for bash and zsh.",
    footer = {"", "Example:", "  source <(evalsync completion)"})
public final class CompletionCommand extends BaseCommand {

  @Override
  public Integer call() {
    out().println(AutoComplete.bash("evalsync", Commands.line(environment())));
    return Exit.FINE;
  }
}
