package dev.evalsync.catalog.gotemplate;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The program that runs a template. Nothing is looked up by reflection, so a template reaches only
 * the members that its host hands out.
 */
public interface Host {
  /**
   * A field, a map's entry, or the result of a method.
   *
   * @throws IllegalArgumentException if there is no such member
   */
  @Nullable Object member(Object of, String name, List<@Nullable Object> arguments, Position at);

  /** The object that {@code eq} compares, where the host hands out one thing in several forms. */
  default Object identity(Object value) {
    return value;
  }

  /** Hears of what is likely a mistake, where Go would go on in silence. */
  void warn(Position at, String message);
}
