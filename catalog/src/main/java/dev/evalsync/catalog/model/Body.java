package dev.evalsync.catalog.model;

import java.util.List;

/**
 * A rendered Markdown body.
 *
 * @param text without markup
 * @param heading the first H1; empty when there is none
 * @param opensWithHeading whether that H1 comes first, so that a layout need not print the title
 * @param outline the H2 and H3 headings
 * @param links those that stay on the site
 */
public record Body(
    String html,
    String text,
    String heading,
    boolean opensWithHeading,
    List<Anchor> outline,
    List<Reference> links) {
  static final Body NONE = new Body("", "", "", false, List.of(), List.of());

  /** A heading that can be linked to. */
  public record Anchor(int level, String id, String text) {}

  /**
   * A link or an image.
   *
   * @param target the file below the site's root that it leads to
   */
  public record Reference(String written, String target) {}
}
