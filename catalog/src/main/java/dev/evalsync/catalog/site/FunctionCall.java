package dev.evalsync.catalog.site;

import dev.evalsync.catalog.gotemplate.Values;
import dev.evalsync.catalog.model.Dates;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One call of a template function, in either language. Index 0 is the piped value, and the
 * arguments follow.
 */
record FunctionCall(@Nullable Object input, List<@Nullable Object> arguments) {
  /**
   * Go puts the piped value last. A list or a date that comes first, as Hugo has it, can only be
   * that value too.
   */
  static FunctionCall ofGo(List<@Nullable Object> all) {
    int last = all.size() - 1;
    return isSubject(all.get(0)) && !isSubject(all.get(last))
        ? new FunctionCall(all.get(0), all.subList(1, last + 1))
        : new FunctionCall(all.get(last), all.subList(0, last));
  }

  private static boolean isSubject(@Nullable Object value) {
    return value instanceof List<?> || value instanceof OffsetDateTime;
  }

  @Nullable Object value(int index) {
    return index == 0 ? input : index <= arguments.size() ? arguments.get(index - 1) : null;
  }

  String text(int index) {
    return Objects.toString(value(index), "");
  }

  int count(int index) {
    if (value(index) instanceof Number number && number.intValue() >= 0) {
      return number.intValue();
    }
    throw new IllegalArgumentException(
        "A number, 0 or more, was expected, not \"" + text(index) + "\".");
  }

  List<?> list() {
    if (input instanceof Collection<?> items) {
      return items instanceof List<?> list ? list : new ArrayList<>(items);
    }
    return input == null ? List.of() : List.of(input);
  }

  /** The piped date in a format, or the empty text if it is no date. */
  String date(Function<OffsetDateTime, String> format) {
    OffsetDateTime date = input instanceof OffsetDateTime given ? given : Dates.parse(text(0));
    return date == null || date.equals(Values.ZERO_TIME) ? "" : format.apply(date);
  }
}
