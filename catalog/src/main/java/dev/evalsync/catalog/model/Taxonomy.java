package dev.evalsync.catalog.model;

import java.util.List;

/**
 * The terms of one kind that reach {@code minCount}, by slug.
 *
 * @param url of the hub; empty when the taxonomy has no pages
 * @param letters the same terms, by their first letter
 */
public record Taxonomy(
    String name, String title, String url, String layout, List<Term> terms, List<Letter> letters) {
  /** One page of the A to Z. */
  public record Letter(String name, String url, List<Term> terms) {
    @Override
    public String toString() {
      return name;
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
