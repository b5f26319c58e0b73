package dev.evalsync.app.cli;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** What every command has: its process's environment, and {@code --help}. */
@Command(sortOptions = false)
public abstract class BaseCommand implements Callable<Integer> {
  public static final String OUTPUT_LOST =
      "Not all of the output could be written: the disk is full, or the pipe was closed.";

  @ParentCommand @Nullable Supplier<Environment> root;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 2,
      description = "Show this help.")
  boolean help;

  protected Environment environment() {
    return requireNonNull(root).get();
  }

  /** Standard output, for data. */
  protected PrintWriter out() {
    return environment().out();
  }

  /** Standard error, for messages and progress. */
  protected PrintWriter err() {
    return environment().err();
  }

  /** The exit code of a command that prints rows. It fails if the output was cut off. */
  protected int requireCompleteOutput() {
    if (out().checkError()) {
      throw new CannotFinishException(OUTPUT_LOST);
    }
    return Exit.FINE;
  }

  /** Returns an option's value, which must be from 1 to {@code max}. */
  public static int inRange(String option, int value, int max) {
    if (value < 1 || value > max) {
      throw new InvalidInputException(option + " must be from 1 to " + max + ".");
    }
    return value;
  }
}
