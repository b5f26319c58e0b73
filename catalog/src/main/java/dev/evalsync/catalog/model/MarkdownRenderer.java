package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Passes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.commonmark.Extension;
import org.commonmark.ext.autolink.AutolinkExtension;
import org.commonmark.ext.footnotes.FootnotesExtension;
import org.commonmark.ext.gfm.strikethrough.StrikethroughExtension;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.ext.task.list.items.TaskListItemsExtension;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.Block;
import org.commonmark.node.Code;
import org.commonmark.node.CustomNode;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.HardLineBreak;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.HtmlInline;
import org.commonmark.node.Image;
import org.commonmark.node.IndentedCodeBlock;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.SoftLineBreak;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.AttributeProvider;
import org.commonmark.renderer.html.HtmlRenderer;

/** Renders CommonMark as HTML. It is thread-safe. */
public final class MarkdownRenderer {
  private static final Slugifier ANCHORS = new Slugifier(new Passes.Slugs("default", "-"));

  /** What becomes of raw HTML. */
  public enum RawHtml {
    KEPT,
    REMOVED,
    SHOWN_AS_TEXT
  }

  /** Rewrites a link's destination, and notes it if it stays on the site. */
  interface Linker {
    String link(String destination, List<Body.Reference> found);
  }

  /** A hidden first child of a heading, which carries the heading's id to the renderer. */
  private static final class Anchor extends CustomNode {
    private final String id;

    Anchor(String id) {
      this.id = id;
    }
  }

  private final Parser parser;
  private final HtmlRenderer rawHtmlRenderer;
  private final HtmlRenderer escapingRenderer;

  public MarkdownRenderer(Passes.MarkdownOptions settings) {
    List<Extension> extensions = new ArrayList<>();
    for (String name : settings.extensions()) {
      switch (name) {
        case "tables" -> extensions.add(TablesExtension.create());
        case "strikethrough" -> extensions.add(StrikethroughExtension.create());
        case "autolink" -> extensions.add(AutolinkExtension.create());
        case "footnotes" -> extensions.add(FootnotesExtension.create());
        case "taskList" -> extensions.add(TaskListItemsExtension.create());
        default -> {}
      }
    }
    this.parser = Parser.builder().extensions(extensions).build();
    this.rawHtmlRenderer = renderer(extensions).build();
    this.escapingRenderer = renderer(extensions).escapeHtml(true).build();
  }

  private static HtmlRenderer.Builder renderer(List<Extension> extensions) {
    AttributeProvider headingIds =
        (node, tag, attributes) -> {
          if (node.getFirstChild() instanceof Anchor anchor) {
            attributes.put("id", anchor.id);
          }
        };
    return HtmlRenderer.builder()
        .extensions(extensions)
        .attributeProviderFactory(context -> headingIds);
  }

  /** HTML for a piece of text that may come from a dataset. */
  public String html(String markdown) {
    return render(markdown, RawHtml.SHOWN_AS_TEXT, (destination, found) -> destination).html();
  }

  Body render(String markdown, RawHtml raw, Linker linker) {
    if (markdown.isBlank()) {
      return Body.NONE;
    }
    Node document = parser.parse(markdown);
    boolean opensWithHeading =
        document.getFirstChild() instanceof Heading first && first.getLevel() == 1;
    BodyVisitor visitor = new BodyVisitor(raw, linker);
    document.accept(visitor);
    String html = (raw == RawHtml.KEPT ? rawHtmlRenderer : escapingRenderer).render(document);
    String text = visitor.text.substring(opensWithHeading ? visitor.headingEnd : 0).strip();
    return new Body(html, text, visitor.heading, opensWithHeading, visitor.outline, visitor.links);
  }

  /** Whether following the link can only ever show a page or write a mail. */
  private static boolean isHarmless(String destination) {
    String lower = destination.toLowerCase(Locale.ROOT);
    int colon = lower.indexOf(':');
    return colon < 0
        || lower.lastIndexOf('/', colon) >= 0
        || lower.lastIndexOf('#', colon) >= 0
        || List.of("http", "https", "mailto", "tel").contains(lower.substring(0, colon));
  }

  private static final class BodyVisitor extends AbstractVisitor {
    private final RawHtml raw;
    private final Linker linker;
    private final StringBuilder text = new StringBuilder();
    private final List<Body.Anchor> outline = new ArrayList<>();
    private final List<Body.Reference> links = new ArrayList<>();
    private final Map<String, Integer> anchors = new HashMap<>();
    private String heading = "";
    private int headingEnd;

    BodyVisitor(RawHtml raw, Linker linker) {
      this.raw = raw;
      this.linker = linker;
    }

    /** Every node but an image passes through here, and adds its plain text. */
    @Override
    protected void visitChildren(Node node) {
      super.visitChildren(node);
      if (node instanceof Text words) {
        add(words.getLiteral());
      } else if (node instanceof Code code) {
        add(code.getLiteral());
      } else if (node instanceof FencedCodeBlock code) {
        add(code.getLiteral());
      } else if (node instanceof IndentedCodeBlock code) {
        add(code.getLiteral());
      } else if (node instanceof HtmlBlock html) {
        html(node, html.getLiteral() + " ");
      } else if (node instanceof HtmlInline html) {
        html(node, html.getLiteral());
      } else if (node instanceof Block
          || node instanceof CustomNode
          || node instanceof SoftLineBreak
          || node instanceof HardLineBreak) {
        add(" ");
      }
    }

    @Override
    public void visit(Heading node) {
      int start = text.length();
      visitChildren(node);
      String words = text.substring(start).strip();
      if (node.getLevel() == 1) {
        headingEnd = heading.isEmpty() ? text.length() : headingEnd;
        heading = heading.isEmpty() ? words : heading;
        return;
      }
      String id = ANCHORS.name(words);
      int nth = anchors.merge(id, 1, Integer::sum);
      Anchor anchor = new Anchor(nth == 1 ? id : id + "-" + (nth - 1));
      node.prependChild(anchor);
      if (node.getLevel() <= 3) {
        outline.add(new Body.Anchor(node.getLevel(), anchor.id, words));
      }
    }

    @Override
    public void visit(Link link) {
      link.setDestination(destination(link.getDestination()));
      visitChildren(link);
    }

    @Override
    public void visit(Image image) {
      if (!image.getDestination().startsWith("data:image/")) {
        image.setDestination(destination(image.getDestination()));
      }
    }

    private void html(Node node, String literal) {
      if (raw == RawHtml.REMOVED) {
        node.unlink();
      } else if (raw == RawHtml.SHOWN_AS_TEXT) {
        add(literal);
      }
    }

    private String destination(String written) {
      return raw == RawHtml.KEPT || isHarmless(written) ? linker.link(written, links) : "";
    }

    private void add(String words) {
      if (!words.equals(" ") || (!text.isEmpty() && text.charAt(text.length() - 1) != ' ')) {
        text.append(words.replace('\n', ' '));
      }
    }
  }
}
