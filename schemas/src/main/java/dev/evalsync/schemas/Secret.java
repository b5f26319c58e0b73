package dev.evalsync.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/**
 * A value from the environment that prints as its variable's name, so it cannot leak into a log.
 */
public final class Secret {
  private final String variable;
  private final @Nullable String value;

  public Secret(String variable, @Nullable String value) {
    this.variable = variable;
    this.value = value;
  }

  /** The name of the environment variable. */
  public String variable() {
    return variable;
  }

  public boolean isSet() {
    return value != null && !value.isBlank();
  }

  /** The value. It is demanded only here, so a command that has no use for it runs without it. */
  public String reveal() {
    if (value == null || value.isBlank()) {
      throw new InvalidInputException(
          "The environment variable "
              + variable
              + " is not set. The configuration names it; export it and try again.");
    }
    return value.strip();
  }

  /** Removes the value from text that came from outside, such as a server's error. */
  public String redact(String text) {
    return value == null || value.isBlank() ? text : text.replace(value.strip(), toString());
  }

  /** Compares in constant time. */
  public boolean matches(String offered) {
    return MessageDigest.isEqual(offered.getBytes(UTF_8), reveal().getBytes(UTF_8));
  }

  @Override
  public String toString() {
    return "$" + variable;
  }
}
