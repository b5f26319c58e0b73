package dev.evalsync.app.released;

import dev.evalsync.app.Commands;
import dev.evalsync.app.cli.Environment;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** Every command, flag and argument of a release is still taken in the same form. */
class CommandLineTest {
  @Test
  void everyReleasedCommandAndFlagIsKept() {
    Map<String, CommandLine> commands = Commands.line(Environment.ofProcess()).getSubcommands();
    Released.assertKept(
        "commands.txt",
        commands.entrySet().stream()
            .flatMap(command -> describe(command.getKey(), command.getValue().getCommandSpec())));
  }

  private static Stream<String> describe(String name, CommandSpec command) {
    Stream<String> flags =
        command.options().stream()
            .flatMap(
                option ->
                    Stream.of(option.names()).flatMap(flag -> forms(name + " " + flag, option)));
    Stream<String> arguments =
        command.positionalParameters().stream()
            .flatMap(argument -> forms(name + " argument " + argument.index(), argument));
    return Stream.of(Stream.of(name), flags, arguments, required(name, command))
        .flatMap(lines -> lines);
  }

  /** A line for each way to give it, so that a new way is no change. */
  private static Stream<String> forms(String name, ArgSpec argument) {
    Stream.Builder<String> forms = Stream.builder();
    forms.add(argument.arity().max() == 0 ? name : name + " takes a value");
    if (!argument.required()) {
      forms.add(name + " may be left out");
    }
    if (argument.isMultiValue()) {
      forms.add(name + " may be repeated");
    }
    if (!argument.splitRegex().isEmpty()) {
      forms.add(name + " splits at " + argument.splitRegex());
    }
    if (argument.completionCandidates() != null) {
      argument
          .completionCandidates()
          .forEach(choice -> forms.add(name + " takes " + choice.toLowerCase(Locale.ROOT)));
    }
    return forms.build();
  }

  /** A new flag that is required would break every existing call. */
  private static Stream<String> required(String name, CommandSpec command) {
    long required = command.args().stream().filter(ArgSpec::required).count();
    return Stream.of(0, 1, 2)
        .filter(most -> required <= most)
        .map(most -> name + " requires at most " + most);
  }
}
