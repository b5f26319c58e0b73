package dev.evalsync.catalog.model;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A rule's {@code assert}: a condition on one entity, written as in Go.
 *
 * <pre>{@code
 * entity.Date.Before(now) && (len(entity.Tags) > 0 || entity.Frontmatter.difficulty == "easy")
 * }</pre>
 *
 * @param field the first field that it names, where a violation is shown
 */
record RuleCondition(String field, Predicate<Entity> holds) {
  private static final Pattern TOKEN =
      Pattern.compile(
          "\"[^\"]*\"|'[^']*'|-?\\d+(?:\\.\\d+)?|\\p{L}[\\p{L}\\d_.-]*|[=!<>]=|&&|\\|\\||\\S");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");
  private static final String FRONTMATTER = "entity.Frontmatter.";

  /** Throws {@link InvalidInputException}, naming what it does not understand. */
  static RuleCondition parse(String text, Instant now) {
    Parser parser = new Parser(text, now);
    Value whole = parser.disjunction();
    parser.expect("");
    return new RuleCondition(parser.field, entity -> isTrue(whole.of(entity)));
  }

  /** A date, a list, a boolean, or else text; what is absent is the empty text. */
  private interface Value {
    Object of(Entity entity);
  }

  /** A recursive-descent parser. Each method reads one level of precedence. */
  private static final class Parser {
    private final Deque<String> tokens = new ArrayDeque<>();
    private final Instant now;
    private String field = "";

    Parser(String text, Instant now) {
      TOKEN.matcher(text).results().map(MatchResult::group).forEach(tokens::add);
      this.now = now;
    }

    Value disjunction() {
      Value left = conjunction();
      if (!accept("||")) {
        return left;
      }
      Value right = disjunction();
      return entity -> isTrue(left.of(entity)) || isTrue(right.of(entity));
    }

    private Value conjunction() {
      Value left = comparison();
      if (!accept("&&")) {
        return left;
      }
      Value right = conjunction();
      return entity -> isTrue(left.of(entity)) && isTrue(right.of(entity));
    }

    private Value comparison() {
      Value left = operand();
      for (String operator : List.of("==", "!=", "<", "<=", ">", ">=")) {
        if (accept(operator)) {
          Value right = operand();
          return entity -> compare(left.of(entity), operator, right.of(entity));
        }
      }
      return left;
    }

    private Value operand() {
      String token = requireNonNullElse(tokens.poll(), "");
      if (token.equals("!")) {
        Value inner = operand();
        return entity -> !isTrue(inner.of(entity));
      } else if (token.equals("(")) {
        Value inner = disjunction();
        expect(")");
        return inner;
      } else if (token.equals("len")) {
        Value inner = argument();
        return entity -> length(inner.of(entity));
      } else if (token.equals("now")) {
        return entity -> now;
      } else if (token.matches("(?s)\".*\"|'.*'")) {
        return entity -> token.substring(1, token.length() - 1);
      } else if (token.matches("true|false") || NUMBER.matcher(token).matches()) {
        return entity -> token;
      }
      return "(".equals(tokens.peek()) ? call(token) : member(token);
    }

    private Value call(String token) {
      int dot = token.lastIndexOf('.');
      String method = token.substring(dot + 1);
      if (dot < 0 || !List.of("IsZero", "Before", "After").contains(method)) {
        throw unknown(token);
      }
      Value date = member(token.substring(0, dot));
      if (method.equals("IsZero")) {
        expect("(");
        expect(")");
        return entity -> time(date.of(entity)).equals(Instant.MIN);
      }
      Value other = argument();
      String operator = method.equals("Before") ? "<" : ">";
      return entity -> compare(time(date.of(entity)), operator, time(other.of(entity)));
    }

    private Value member(String token) {
      if (token.startsWith(FRONTMATTER)) {
        String key = token.substring(FRONTMATTER.length());
        return named(key, entity -> plain(ValidatePass.lookUp(entity, key)));
      }
      return switch (token) {
        case "entity.ID" -> named("id", Entity::id);
        case "entity.Slug" -> named("slug", Entity::slug);
        case "entity.URL" -> named("permalink", Entity::url);
        case "entity.Title" -> named("title", Entity::title);
        case "entity.Description" -> named("description", Entity::description);
        case "entity.Section" -> named("section", Entity::section);
        case "entity.Weight" -> named("weight", Entity::weight);
        case "entity.Draft" -> named("draft", Entity::draft);
        case "entity.Date" -> named("date", entity -> instant(entity.date));
        case "entity.UpdatedAt" -> named("updated", entity -> instant(entity.updated));
        case "entity.Tags" -> named("tags", entity -> entity.terms("tags"));
        case "entity.Categories" -> named("categories", entity -> entity.terms("categories"));
        case "entity.Content" -> named("content", entity -> entity.body.html());
        case "entity.RawContent" -> named("content", entity -> entity.file.markdown());
        default -> throw unknown(token);
      };
    }

    private Value named(String name, Value value) {
      field = field.isEmpty() ? name : field;
      return value;
    }

    private Value argument() {
      expect("(");
      Value inner = disjunction();
      expect(")");
      return inner;
    }

    private boolean accept(String token) {
      return token.equals(tokens.peek()) && tokens.remove(token);
    }

    /** Consumes this token or fails. The empty token stands for the end of the text. */
    void expect(String token) {
      String next = requireNonNullElse(tokens.poll(), "");
      if (!next.equals(token)) {
        throw unknown(next);
      }
    }

    private static InvalidInputException unknown(String token) {
      return new InvalidInputException(
          token.isEmpty() ? "it ends too early" : "'" + token + "' is not understood");
    }
  }

  private static Object plain(JsonNode value) {
    return value.isContainerNode() ? value.valueStream().toList() : Json.text(value);
  }

  /** As in Go, a date that is not there is the earliest of all. */
  private static Instant instant(@Nullable OffsetDateTime date) {
    return date == null ? Instant.MIN : date.toInstant();
  }

  private static Instant time(Object value) {
    return value instanceof Instant time ? time : instant(Dates.parse(value.toString()));
  }

  private static int length(Object value) {
    return value instanceof List<?> items
        ? items.size()
        : (int) value.toString().codePoints().count();
  }

  private static boolean isTrue(Object value) {
    return length(value) > 0 && !value.equals(Instant.MIN) && !value.toString().equals("false");
  }

  /**
   * Compares dates and numbers by their order. Other values can only be equal or unequal, as text.
   */
  private static boolean compare(Object left, String operator, Object right) {
    int order;
    if (left instanceof Instant || right instanceof Instant) {
      order = time(left).compareTo(time(right));
    } else if (NUMBER.matcher(left.toString()).matches()
        && NUMBER.matcher(right.toString()).matches()) {
      order = new BigDecimal(left.toString()).compareTo(new BigDecimal(right.toString()));
    } else {
      return operator.equals(left.toString().equals(right.toString()) ? "==" : "!=");
    }
    return operator.equals("!=")
        ? order != 0
        : operator.contains(order == 0 ? "=" : order < 0 ? "<" : ">");
  }
}
