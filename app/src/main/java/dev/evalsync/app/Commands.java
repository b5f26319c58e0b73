package dev.evalsync.app;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.backup.BackupCommand;
import dev.evalsync.app.backup.EraseCommand;
import dev.evalsync.app.backup.RestoreCommand;
import dev.evalsync.app.catalog.BuildCommand;
import dev.evalsync.app.catalog.DuplicatesCommand;
import dev.evalsync.app.catalog.GraphCommand;
import dev.evalsync.app.catalog.ValidateCommand;
import dev.evalsync.app.catalog.WatchCommand;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.ErrorHandler;
import dev.evalsync.app.datasets.CheckCommand;
import dev.evalsync.app.datasets.ExportCommand;
import dev.evalsync.app.datasets.ImportCommand;
import dev.evalsync.app.datasets.InitCommand;
import dev.evalsync.app.datasets.SyncCommand;
import dev.evalsync.app.demo.DemoCommand;
import dev.evalsync.app.runs.CalibrateCommand;
import dev.evalsync.app.runs.CancelCommand;
import dev.evalsync.app.runs.CiCommand;
import dev.evalsync.app.runs.CompareCommand;
import dev.evalsync.app.runs.ReportCommand;
import dev.evalsync.app.runs.RunCommand;
import dev.evalsync.app.runs.RunsCommand;
import dev.evalsync.app.serve.DoctorCommand;
import dev.evalsync.app.serve.ServeCommand;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The root command, which lists the others and gives them their environment. */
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
public record Commands(Environment environment) implements Supplier<Environment> {
  private static final List<Class<?>> ALL =
      List.of(
          DemoCommand.class,
          ServeCommand.class,
          DoctorCommand.class,
          InitCommand.class,
          CheckCommand.class,
          SyncCommand.class,
          ExportCommand.class,
          ImportCommand.class,
          RunCommand.class,
          CiCommand.class,
          CancelCommand.class,
          RunsCommand.class,
          ReportCommand.class,
          CompareCommand.class,
          CalibrateCommand.class,
          BuildCommand.class,
          ValidateCommand.class,
          GraphCommand.class,
          WatchCommand.class,
          DuplicatesCommand.class,
          BackupCommand.class,
          RestoreCommand.class,
          EraseCommand.class,
          SchemaCommand.class,
          CompletionCommand.class);

  @Override
  public Environment get() {
    return environment;
  }

  public static CommandLine line(Environment environment, String... args) {
    // Setting up a command takes time, so only the one that was called is set up.
    List<Class<?>> called =
        ALL.stream()
            .filter(
                type -> args.length > 0 && type.getAnnotation(Command.class).name().equals(args[0]))
            .toList();
    CommandLine line = new CommandLine(new Commands(environment));
    (called.isEmpty() ? ALL : called).forEach(line::addSubcommand);
    ErrorHandler errors = new ErrorHandler(environment);
    return line.setOut(environment.out())
        .setErr(environment.err())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setExecutionExceptionHandler(errors)
        .setParameterExceptionHandler(errors);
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
