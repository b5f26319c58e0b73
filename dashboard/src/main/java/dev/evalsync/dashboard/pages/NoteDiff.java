package dev.evalsync.dashboard.pages;

import com.github.difflib.DiffUtils;
import com.github.difflib.patch.AbstractDelta;
import com.github.difflib.patch.DeltaType;
import dev.evalsync.schemas.rows.Notes;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A word-by-word diff of a note and its copy in {@code expected_behavior}. */
record NoteDiff(List<Piece> note, List<Piece> copy) {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]+|\\X");
  // Comparing takes time that grows with the square of what differs.
  private static final int MAX_WORDS = 2_000;

  record Piece(String text, boolean differs) {}

  static NoteDiff of(String note, String copy) {
    if (note.isEmpty() || copy.isEmpty() || Notes.same(note, copy)) {
      return new NoteDiff(whole(note, false), whole(copy, false));
    }
    List<String> noteWords = words(note);
    List<String> copyWords = words(copy);
    if (noteWords.size() + copyWords.size() > MAX_WORDS) {
      return new NoteDiff(whole(note, true), whole(copy, true));
    }
    NoteDiff difference = new NoteDiff(new ArrayList<>(), new ArrayList<>());
    for (AbstractDelta<String> delta : DiffUtils.diff(noteWords, copyWords, true).getDeltas()) {
      boolean differs = delta.getType() != DeltaType.EQUAL;
      difference.note().addAll(whole(String.join("", delta.getSource().getLines()), differs));
      difference.copy().addAll(whole(String.join("", delta.getTarget().getLines()), differs));
    }
    return difference;
  }

  private static List<String> words(String text) {
    return WORD.matcher(text).results().limit(MAX_WORDS).map(MatchResult::group).toList();
  }

  private static List<Piece> whole(String text, boolean differs) {
    return text.isEmpty() ? List.of() : List.of(new Piece(TemplateFilters.clipped(text), differs));
  }
}
