package dev.evalsync.app.cli;

import dev.evalsync.formats.config.Spelling;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Turns every failure into a message and an exit code. Only a bug shows a stack trace. */
public final class ErrorHandler
    implements CommandLine.IExecutionExceptionHandler, CommandLine.IParameterExceptionHandler {
  private static final Pattern CHOICES = Pattern.compile("\\[([A-Z_, ]+)] \\(case-insensitive\\)");

  private final PrintWriter err;

  public ErrorHandler(Environment environment) {
    this.err = environment.err();
  }

  @Override
  public int handleExecutionException(
      Exception error, CommandLine line, CommandLine.ParseResult parsed) {
    if (Stream.<Throwable>iterate(error, Objects::nonNull, Throwable::getCause)
        .limit(20)
        .anyMatch(OutOfMemoryError.class::isInstance)) {
      return outOfMemory(err);
    }
    if (error instanceof InvalidInputException || error instanceof CannotFinishException) {
      return explain(error, err);
    }
    Throwable cause =
        error instanceof UncheckedIOException unchecked ? unchecked.getCause() : error;
    if (cause instanceof IOException) {
      err.println(
          "A file could not be used ("
              + cause.getClass().getSimpleName().replace("Exception", "")
              + "): "
              + cause.getMessage());
    } else {
      err.println("evalsync failed unexpectedly. Please report this:");
      error.printStackTrace(err);
    }
    return Exit.COULD_NOT_FINISH;
  }

  /**
   * Prints the message of an {@link InvalidInputException} or a {@link CannotFinishException}, and
   * returns its exit code.
   */
  public static int explain(Exception error, PrintWriter err) {
    // A message can quote a file, and a file can hold terminal escape codes.
    err.println(String.valueOf(error.getMessage()).replaceAll("[\\p{Cc}&&[^\\n\\t]]", " "));
    return error instanceof InvalidInputException ? Exit.WRONG_INPUT : Exit.COULD_NOT_FINISH;
  }

  /** Says so, and returns the exit code. */
  public static int outOfMemory(PrintWriter err) {
    err.println("evalsync ran out of memory. Give it more, as with EVALSYNC_JAVA_OPTS=-Xmx2g.");
    return Exit.COULD_NOT_FINISH;
  }

  @Override
  public int handleParseException(CommandLine.ParameterException error, String[] args) {
    if (args.length == 0) {
      error.getCommandLine().usage(err);
      return Exit.WRONG_INPUT;
    }
    Set<String> commands = error.getCommandLine().getSubcommands().keySet();
    if (!commands.isEmpty() && !args[0].startsWith("-")) {
      err.println(
          "There is no command \""
              + Texts.oneLine(args[0])
              + "\"."
              + Spelling.didYouMean(args[0], commands)
              + " See 'evalsync --help'.");
      return Exit.WRONG_INPUT;
    }
    // The choices are typed in lower case, whatever the enum behind them says.
    err.println(
        CHOICES
            .matcher(String.valueOf(error.getMessage()))
            .replaceFirst(choices -> choices.group(1).toLowerCase(Locale.ROOT) + ",")
            .replace("is not an int", "is not a whole number"));
    CommandLine.UnmatchedArgumentException.printSuggestions(error, err);
    err.println("See '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return Exit.WRONG_INPUT;
  }
}
