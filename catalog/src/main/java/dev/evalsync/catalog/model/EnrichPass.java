package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Passes;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Renders each body, and finds each title. */
final class EnrichPass {
  private static final int TITLE_LENGTH = 80;

  private static final int SUMMARY_LENGTH = 160;

  private static final Pattern DATE_BEFORE_NAME =
      Pattern.compile("(?<![^/])\\d{4}-\\d\\d-\\d\\d-(?=[^/]+$)");

  /** Code is matched first, so that a tag inside it is passed over. */
  private static final Pattern CODE_OR_TAG =
      Pattern.compile(
          "(?s:(`++|~{3,}+).*?\\1)|(?<tag>\\{%.*?(?:%}|$)|\\{\\{[<%].*?(?:}}|$)|\\{\\{.*?}})",
          Pattern.MULTILINE);

  private EnrichPass() {}

  static void run(Catalog catalog) {
    Passes.MarkdownOptions settings = catalog.settings.passes().markdown();
    MarkdownRenderer markdown = new MarkdownRenderer(settings);
    LinkResolver links = new LinkResolver(catalog);
    MarkdownRenderer.RawHtml inPages =
        settings.safeHtml() ? MarkdownRenderer.RawHtml.REMOVED : MarkdownRenderer.RawHtml.KEPT;
    catalog.entities.parallelStream()
        .forEach(
            entity -> {
              entity.body =
                  markdown.render(
                      entity.file.markdown(),
                      entity.meantAsExample ? MarkdownRenderer.RawHtml.SHOWN_AS_TEXT : inPages,
                      (destination, found) -> links.link(entity, destination, found));
              entity.title = title(entity, catalog.settings.site());
              entity.summary = summary(entity);
              if (!entity.meantAsExample) {
                warnOfForeignTags(catalog, entity);
              }
            });
  }

  /** An example is left alone, as its text may well be a prompt's template. */
  private static void warnOfForeignTags(Catalog catalog, Entity entity) {
    String markdown = entity.file.markdown();
    if (!markdown.contains("{{") && !markdown.contains("{%")) {
      return;
    }
    for (Matcher tag = CODE_OR_TAG.matcher(markdown); tag.find(); ) {
      if (tag.group("tag") != null) {
        String message =
            Texts.shorten(tag.group("tag"), 60)
                + " is a Liquid tag or a Hugo shortcode, which is printed as it stands. Replace it"
                + " with Markdown or HTML, or put it in backticks.";
        catalog.warn("shortcode", entity.file.name(), entity.file.lineInBody(tag.start()), message);
      }
    }
  }

  private static String summary(Entity entity) {
    if (!entity.description().isEmpty()) {
      return entity.description();
    }
    String text = entity.example == null ? entity.body.text() : Passage.question(entity.example);
    if (text.equals(entity.title) && entity.example != null) {
      text = entity.example.note().orElse("");
    }
    return shorten(text, SUMMARY_LENGTH).replace('\n', ' ');
  }

  /** Cuts after a whole word, if one ends near the limit. */
  private static String shorten(String written, int most) {
    String text = written.strip();
    int space = text.length() > most ? text.lastIndexOf(' ', most - 1) : -1;
    return space > most / 2 ? text.substring(0, space) + "…" : Texts.shorten(text, most);
  }

  private static String title(Entity entity, Settings.Site site) {
    String written = Json.text(entity.field("title")).strip();
    if (!written.isEmpty()) {
      return written;
    }
    if (!entity.body.heading().isEmpty()) {
      return entity.body.heading();
    }
    if (entity.origin == Entity.Origin.ROW && entity.example != null) {
      String question = Texts.oneLine(shorten(Passage.question(entity.example), TITLE_LENGTH));
      return question.isEmpty() ? entity.id : question;
    }
    if (!entity.isIndexFile()) {
      return Slugifier.titleOf(DATE_BEFORE_NAME.matcher(entity.slug).replaceFirst(""));
    }
    int slash = entity.id.lastIndexOf('/');
    return slash < 0 ? GraphPass.homeTitle(site) : Slugifier.titleOf(entity.id.substring(0, slash));
  }
}
