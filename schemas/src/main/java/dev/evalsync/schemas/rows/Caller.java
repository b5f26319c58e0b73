package dev.evalsync.schemas.rows;

import org.jspecify.annotations.Nullable;

/**
 * Who sent a request. The server's access control puts it in the request's attribute {@link
 * #ATTRIBUTE}.
 *
 * @param name absent if nobody said
 * @param verified whether the name comes from a sign-in proxy, and so is not the person's to choose
 * @param mayWrite false with the read-only token
 */
public record Caller(@Nullable String name, boolean verified, boolean mayWrite) {
  public static final String ATTRIBUTE = "evalsync.caller";

  /** Takes the attribute's value, which a route that needs no token does not have. */
  public static Caller of(@Nullable Object attribute) {
    return attribute instanceof Caller caller ? caller : new Caller(null, false, false);
  }
}
