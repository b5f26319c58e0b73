package dev.evalsync.formats.logs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Masker;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * Tells what an import made of a log's entries.
 *
 * @param masking whether personal data was masked
 */
public record LogImportSummary(LogImport.Result result, boolean masking) {
  public ObjectNode toJson() {
    ObjectNode counts =
        Json.object()
            .put("entries", result.entries())
            .put("rows", result.rows().size())
            .put("duplicates", result.duplicates())
            .put("unlabelled", result.unlabelled())
            .put("without_input", result.withoutInput())
            .put("broken", result.broken().size());
    ObjectNode masked = counts.putObject("masked");
    result.masked().forEach((kind, count) -> masked.put(kind.label(), count));
    return counts;
  }

  public String text() {
    StringJoiner masked =
        new StringJoiner(
            ", ",
            "Masked: ",
            ". Names and street addresses are not found, so read the rows before you share them.");
    result.masked().forEach((kind, count) -> masked.add(Texts.count(count, noun(kind))));
    return String.format(
        Locale.ROOT,
        "Made %s from %,d logged. Left out: %s, %,d unlabelled, %,d without an input, %,d"
            + " broken.%n%s",
        Texts.count(result.rows().size(), "row"),
        result.entries(),
        Texts.count(result.duplicates(), "duplicate"),
        result.unlabelled(),
        result.withoutInput(),
        result.broken().size(),
        masking ? masked : "Nothing was masked.");
  }

  private static String noun(Masker.Kind kind) {
    return switch (kind) {
      case API_KEY -> "API key";
      case SECRET -> "secret";
      case EMAIL -> "e-mail";
      case CARD -> "card number";
      case PHONE -> "phone number";
    };
  }
}
