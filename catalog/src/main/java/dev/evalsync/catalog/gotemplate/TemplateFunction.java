package dev.evalsync.catalog.gotemplate;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function that templates can call. A piped value is its last argument. */
public interface TemplateFunction {
  /** Throws {@link IllegalArgumentException} for arguments that it can't use. */
  @Nullable Object apply(List<@Nullable Object> arguments);

  /** This function, behind a check of the number of its arguments. */
  default TemplateFunction taking(int least, int most) {
    return arguments -> {
      if (arguments.size() < least || arguments.size() > most) {
        String wanted =
            least == most
                ? "" + least
                : arguments.size() < least ? "at least " + least : "at most " + most;
        throw new IllegalArgumentException(
            "The number of arguments must be " + wanted + ", not " + arguments.size() + ".");
      }
      return apply(arguments);
    };
  }
}
