package dev.evalsync.catalog.model;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses and formats dates. A date with no offset is in UTC, wherever the build runs. */
public final class Dates {
  private static final Pattern NUMERIC =
      Pattern.compile(
          "(\\d{4})-(\\d\\d?)-(\\d\\d?)(?:[Tt ]+(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:\\.\\d+)?)?"
              + " *(?:[Zz]|([-+]\\d\\d(?::?\\d\\d)?))?)?");
  private static final Pattern SPOKEN = Pattern.compile("([A-Za-z]{3,9})\\.? (\\d\\d?),? (\\d{4})");

  private static final Pattern LAYOUT =
      Pattern.compile(
          "January|Monday|(?:Jan|Mon)(?![a-z])|MST|2006|__2|002|_2(?!006)|[Z-]07(?::?00)?|[.,]9+(?!\\d)|PM|pm|0[1-6]|15|[1-5]");

  private Dates() {}

  /** RFC 3339 in UTC, to the second. */
  public static String utc(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  /** In English, by a layout that spells out Go's reference date, Mon Jan 2 15:04:05 2006. */
  public static String format(OffsetDateTime date, String layout) {
    return LAYOUT.matcher(layout).replaceAll(part -> part(date, part.group()));
  }

  private static String part(OffsetDateTime date, String part) {
    return switch (part) {
      case "January" -> name(date.getMonth());
      case "Jan" -> name(date.getMonth()).substring(0, 3);
      case "Monday" -> name(date.getDayOfWeek());
      case "Mon" -> name(date.getDayOfWeek()).substring(0, 3);
      case "MST" -> part(date, "Z0700").replace("Z", "UTC");
      case "Z07:00", "Z0700", "Z07" ->
          date.getOffset().equals(ZoneOffset.UTC) ? "Z" : part(date, part.replace('Z', '-'));
      case "-07" -> part(date, "-07:00").substring(0, 3);
      case "002" -> String.format(Locale.ROOT, "%03d", date.getDayOfYear());
      case "__2" -> String.format(Locale.ROOT, "%3d", date.getDayOfYear());
      case "-07:00" -> date.getOffset().getId().replace("Z", "+00:00");
      case "-0700" -> part(date, "-07:00").replace(":", "");
      case "PM" -> date.getHour() < 12 ? "AM" : "PM";
      case "pm" -> date.getHour() < 12 ? "am" : "pm";
      case "2006" -> padded(date.getYear() / 100) + padded(date.getYear() % 100);
      case "_2" -> (date.getDayOfMonth() < 10 ? " " : "") + date.getDayOfMonth();
      case "06" -> padded(date.getYear() % 100);
      case "15" -> padded(date.getHour());
      case "1" -> String.valueOf(date.getMonthValue());
      case "2" -> String.valueOf(date.getDayOfMonth());
      case "3" -> String.valueOf((date.getHour() + 11) % 12 + 1);
      case "4" -> String.valueOf(date.getMinute());
      case "5" -> String.valueOf(date.getSecond());
      // Dates are kept to the second, so a fraction such as .999 is always left out.
      default -> part.endsWith("9") ? "" : padded(Integer.parseInt(part(date, part.substring(1))));
    };
  }

  private static String name(Enum<?> constant) {
    return constant.name().charAt(0) + constant.name().substring(1).toLowerCase(Locale.ROOT);
  }

  private static String padded(int number) {
    return (number < 10 ? "0" : "") + number;
  }

  /** Null when the text is no date. */
  public static @Nullable OffsetDateTime parse(String text) {
    try {
      Matcher date = NUMERIC.matcher(text.strip());
      if (date.matches()) {
        ZoneOffset offset = date.group(7) == null ? ZoneOffset.UTC : ZoneOffset.of(date.group(7));
        return LocalDate.of(number(date, 1), number(date, 2), number(date, 3))
            .atTime(number(date, 4), number(date, 5), number(date, 6))
            .atOffset(offset);
      }
      if (date.usePattern(SPOKEN).matches()) {
        for (Month month : Month.values()) {
          if (month.name().startsWith(date.group(1).toUpperCase(Locale.ROOT))) {
            return OffsetDateTime.of(
                number(date, 3), month.getValue(), number(date, 2), 0, 0, 0, 0, ZoneOffset.UTC);
          }
        }
      }
      return null;
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static int number(Matcher date, int group) {
    return date.group(group) == null ? 0 : Integer.parseInt(date.group(group));
  }
}
