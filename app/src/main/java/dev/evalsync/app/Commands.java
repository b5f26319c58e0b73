package dev.evalsync.app;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.backup.BackupCommand;
import dev.evalsync.app.backup.RestoreCommand;
import dev.evalsync.app.catalog.CatalogCommands;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Failures;
import dev.evalsync.app.datasets.DatasetCommands;
import dev.evalsync.app.demo.DemoCommand;
import dev.evalsync.app.runs.RunCommands;
import dev.evalsync.app.serve.ServeCommand;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The list of commands. */
@Command(
    name = "evalsync",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    description = "Keeps an evaluation dataset readable by people and by an LLM judge.",
    footer = {
      "",
      "Start with:  evalsync demo",
      "Exit codes:  0 fine, 1 findings or a failed gate, 2 wrong input,",
      "             3 could not finish, 130 interrupted"
    })
public final class Commands {
  static {
    // Picocli would search every jar for Groovy, and load converters that no option needs.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
  }

  private Commands() {}

  public static CommandLine line(Environment environment, String... args) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("demo", () -> new DemoCommand(environment));
    commands.put("serve", () -> new ServeCommand(environment));
    commands.putAll(DatasetCommands.all(environment));
    commands.putAll(RunCommands.all(environment));
    commands.putAll(CatalogCommands.all(environment));
    commands.put("backup", () -> new BackupCommand(environment));
    commands.put("restore", () -> new RestoreCommand(environment));
    commands.put("completion", () -> new CompletionCommand(environment));

    // Setting a command up takes time, so only the one that is called for is.
    if (args.length > 0 && commands.containsKey(args[0])) {
      commands.keySet().retainAll(Set.of(args[0]));
    }
    CommandLine line = new CommandLine(new Commands());
    commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
    Failures failures = new Failures(environment);
    return line.setOut(environment.out())
        .setErr(environment.err())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setExecutionExceptionHandler(failures)
        .setParameterExceptionHandler(failures);
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "evalsync "
            + requireNonNullElse(
                Commands.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
