package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.config.Config;
import dev.evalsync.config.JudgeConfig;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The commands that score, by name. */
public final class RunCommands {
  private RunCommands() {}

  public static Map<String, Supplier<Object>> all(Environment environment) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("run", () -> new RunCommand(environment));
    commands.put("compare", () -> new CompareCommand(environment));
    commands.put("calibrate", () -> new CalibrateCommand(environment));
    return commands;
  }

  /** An option's value, which must be from 1 to {@code max}. */
  static int inRange(String option, int value, int max) {
    if (value < 1 || value > max) {
      throw new InvalidInputException(option + " must be from 1 to " + max + ".");
    }
    return value;
  }

  static void warn(Comparison comparison, Environment environment) {
    comparison
        .warnings()
        .forEach(warning -> environment.err().println("Warning: " + Texts.oneLine(warning)));
  }

  static int concurrency(@Nullable Integer option, Config config) {
    return inRange(
        "--concurrency",
        requireNonNullElse(option, config.judge().concurrency()),
        JudgeConfig.MAX_CONCURRENCY);
  }
}
