package dev.evalsync.catalog.site;

import dev.evalsync.catalog.model.Dates;
import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One call of a template filter. Index 0 is the piped value, and the arguments follow. */
record FilterCall(@Nullable Object input, Map<String, Object> arguments) {

  static Filter filter(Function<FilterCall, @Nullable Object> implementation) {
    return new Filter() {
      @Override
      public @Nullable List<String> getArgumentNames() {
        return null;
      }

      @Override
      public @Nullable Object apply(
          @Nullable Object input,
          Map<String, Object> arguments,
          PebbleTemplate self,
          EvaluationContext context,
          int line) {
        try {
          return implementation.apply(new FilterCall(input, arguments));
        } catch (IllegalArgumentException e) {
          throw new PebbleException(e, e.getMessage(), line, self.getName());
        }
      }
    };
  }

  @Nullable Object value(int index) {
    return index == 0 ? input : arguments.get(String.valueOf(index - 1));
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
    return date == null ? "" : format.apply(date);
  }
}
