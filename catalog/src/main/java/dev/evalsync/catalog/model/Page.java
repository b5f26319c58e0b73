package dev.evalsync.catalog.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One HTML file of the site.
 *
 * @param subject gives the title and the content
 */
public record Page(
    Kind kind, String url, Entity subject, @Nullable Pagination pagination, @Nullable Topic topic) {
  /** What a page shows. */
  public enum Kind {
    ENTITY,
    INDEX,
    SECTION,
    HUB,
    TERM,
    LETTER,
    HISTORY
  }

  /**
   * One page of a list.
   *
   * @param page counts from 1
   * @param prev empty on the first page, as {@code next} is on the last
   */
  public record Pagination(
      int page,
      int totalPages,
      int pageSize,
      int totalItems,
      String prev,
      String next,
      List<Entity> items) {}

  /** What a hub, a letter page or a term's page is about. */
  public record Topic(Taxonomy taxonomy, List<Term> terms) {}

  public boolean isFirst() {
    return pagination == null || pagination.page() == 1;
  }
}
