package dev.evalsync.catalog.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One HTML file of the site.
 *
 * @param subject gives the title and the content
 * @param listing HTML that follows the content, for a layout that prints no list itself
 */
public record Page(
    Kind kind,
    String url,
    Entity subject,
    @Nullable Pagination pagination,
    @Nullable Topic topic,
    String listing) {

  public Page(
      Kind kind,
      String url,
      Entity subject,
      @Nullable Pagination pagination,
      @Nullable Topic topic) {
    this(kind, url, subject, pagination, topic, "");
  }

  /** What a page shows. */
  public enum Kind {
    ENTITY,
    INDEX,
    SECTION,
    HUB,
    TERM,
    LETTER,
    HISTORY,
    NOT_FOUND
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

  public Page withListing(String html) {
    return new Page(kind, url, subject, pagination, topic, html);
  }

  /** As HTML. */
  public String content() {
    return subject.body().html() + listing;
  }

  @Override
  public String toString() {
    return subject.title();
  }
}
