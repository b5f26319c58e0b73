package dev.evalsync.judge.targets;

import dev.evalsync.schemas.Secret;
import java.util.List;

/**
 * Removes the secrets that a target was given from its output. A traceback, a log line or an echo
 * of the request can quote one, and would carry it into a report.
 */
record SecretFilter(List<Secret> secrets) {
  // A shorter value could be an ordinary word of an answer.
  private static final int SHORTEST = 12;

  /** For a process, which inherits the environment. */
  static final SecretFilter ENVIRONMENT =
      new SecretFilter(
          System.getenv().entrySet().stream()
              .filter(
                  variable ->
                      variable
                          .getKey()
                          .matches("(?i).*(KEY|TOKEN|SECRET|PASSWORD|AUTH|CREDENTIALS)"))
              .map(variable -> new Secret(variable.getKey(), variable.getValue()))
              .filter(Secret::isSet)
              .toList());

  String apply(String output) {
    String clean = output;
    for (Secret secret : secrets) {
      String withoutScheme = secret.reveal().replaceFirst("^\\w+ +", "");
      clean =
          withoutScheme.length() < SHORTEST
              ? clean
              : clean.replace(withoutScheme, secret.toString());
    }
    return clean;
  }
}
