package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Words a vendor's failures, the same way for every vendor.
 *
 * @param vendor the vendor's name
 * @param url where its API is
 * @param advice gives the vendor's own advice for a status below 500
 */
public record VendorErrors(String vendor, String url, IntFunction<String> advice) {
  /** {@code doing} completes "Could not", as in "list research". */
  public CannotFinishException failure(HttpReply reply, String doing) {
    String wayOut = reply.status() < 500 ? advice.apply(reply.status()) : "Try again later.";
    return new CannotFinishException(
        "Could not %s in %s at %s. %s It answered: %s"
            .formatted(doing, vendor, url, wayOut, reply.summary()));
  }

  /** Throws {@link RowRefusedException} if the row's content is at fault, and else a failure. */
  public void requireAccepted(HttpReply reply, String doing) {
    if (reply.refusedContent()) {
      throw new RowRefusedException(vendor + " refused it: " + reply.summary());
    }
    if (!reply.succeeded()) {
      throw failure(reply, doing);
    }
  }

  /** {@code others} lists the datasets that do exist in {@code scope}, such as a project. */
  public InvalidInputException unknownDataset(String name, String scope, JsonNode others) {
    List<String> names =
        others.valueStream().map(other -> Texts.oneLine(other.path("name").asText())).toList();
    String hint = names.isEmpty() ? "" : " It has: " + String.join(", ", names) + ".";
    return new InvalidInputException(
        "%s at %s has no dataset \"%s\" in %s.%s".formatted(vendor, url, name, scope, hint));
  }
}
