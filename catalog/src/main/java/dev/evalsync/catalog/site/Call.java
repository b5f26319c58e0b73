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
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One use of a filter: the piped value, which is number 0, and the arguments. */
record Call(@Nullable Object input, Map<String, Object> arguments) {
  /** What a filter computes. */
  interface Work {
    @Nullable Object apply(Call call);
  }

  static Filter filter(Work work) {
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
          return work.apply(new Call(input, arguments));
        } catch (IllegalArgumentException e) {
          throw new PebbleException(e, e.getMessage(), line, self.getName());
        }
      }
    };
  }

  @Nullable Object value(int place) {
    return place == 0 ? input : arguments.get(String.valueOf(place - 1));
  }

  String text(int place) {
    return Objects.toString(value(place), "");
  }

  int count(int place) {
    if (value(place) instanceof Number number && number.intValue() >= 0) {
      return number.intValue();
    }
    throw new IllegalArgumentException(
        "A number, 0 or more, was expected, not \"" + text(place) + "\".");
  }

  List<?> list() {
    if (input instanceof Collection<?> items) {
      return items instanceof List<?> list ? list : new ArrayList<>(items);
    }
    return input == null ? List.of() : List.of(input);
  }

  Optional<OffsetDateTime> date() {
    return Optional.ofNullable(input instanceof OffsetDateTime date ? date : Dates.parse(text(0)));
  }
}
