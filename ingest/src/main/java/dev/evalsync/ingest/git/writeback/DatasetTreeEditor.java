package dev.evalsync.ingest.git.writeback;

import static java.util.Objects.requireNonNull;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.RowAppender;
import dev.evalsync.formats.io.DatasetFiles;
import dev.evalsync.ingest.git.TreeFiles;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.RowEdit;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEditor;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.Repository;

/** Edits the dataset in a git tree, in memory. Edits that fail are listed in {@link #problems}. */
final class DatasetTreeEditor {
  /** The file that the rows from Slack are added to when the dataset is a folder. */
  private static final String SLACK_FILE = "slack.jsonl";

  private final Repository repository;
  private final ObjectId tree;
  private final String path;
  private final Fields fields;

  private final List<Example> original;
  private final Map<String, DatasetFile> files = new TreeMap<>();
  private final Map<String, byte[]> edited = new HashMap<>();
  private final List<Example> written = new ArrayList<>();
  private final List<EditEvent.Made> edits = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private Dataset dataset;

  /** Throws {@link InvalidInputException} if the tree holds no dataset that can be read. */
  DatasetTreeEditor(Repository repository, ObjectId tree, String path, Fields fields)
      throws IOException {
    this.repository = repository;
    this.tree = tree;
    this.path = path;
    this.fields = fields;
    List<TreeFiles.Entry> entries = TreeFiles.list(repository, tree, path);
    if (entries.isEmpty()) {
      throw new InvalidInputException("There is no dataset file at \"" + path + "\".");
    }
    entries.forEach(entry -> files.put(entry.name(), entry.open(repository)));
    this.dataset = new DatasetReader(fields).read(List.copyOf(files.values()));
    this.original = dataset.examples();
  }

  List<Example> original() {
    return original;
  }

  List<Example> rows() {
    return dataset.examples();
  }

  /** The rows from Slack that were added or brought up to date. */
  List<Example> written() {
    return written;
  }

  List<String> problems() {
    return problems;
  }

  /** The edits from the dashboard that were made. */
  List<EditEvent.Made> edits() {
    return edits;
  }

  /** Makes the edits from the dashboard, except those whose row someone has changed since. */
  void edit(List<EditEvent.Made> open) {
    Map<String, Example> present = new HashMap<>();
    rows().forEach(row -> present.put(row.id(), row));
    List<EditEvent.Made> due = new ArrayList<>();
    for (EditEvent.Made made : open) {
      Example row = present.get(made.id());
      if (row == null || made.edit().conflictsWith(row)) {
        problems.add(
            "The edit of row %s is not proposed, as the row has changed in git since. The row's page has the edit."
                .formatted(made.id()));
      } else if (!made.edit().isIn(row)) {
        due.add(made);
      }
    }
    if (!due.isEmpty()) {
      write(due);
    }
  }

  private void write(List<EditEvent.Made> due) {
    Map<String, RowEdit> byRow =
        due.stream().collect(Collectors.toMap(EditEvent::id, EditEvent.Made::edit));
    UnaryOperator<Example> change =
        row -> Optional.ofNullable(byRow.get(row.id())).map(edit -> edit.applyTo(row)).orElse(row);
    try {
      new DatasetEditor(fields)
          .edit(List.copyOf(files.values()), change)
          .forEach(edit -> put(edit.file(), edit.after()));
      dataset = new DatasetReader(fields).read(List.copyOf(files.values()));
      edits.addAll(due);
    } catch (InvalidDatasetException e) {
      if (due.size() > 1) {
        due.forEach(one -> write(List.of(one)));
      } else {
        problems.add(
            "The edit of row %s is not proposed. %s".formatted(due.get(0).id(), e.getMessage()));
      }
    }
  }

  void sync(UnaryOperator<Example> rule) {
    if (rows().stream().allMatch(row -> rule.apply(row).equals(row))) {
      return;
    }
    try {
      Map<String, String> left = new LinkedHashMap<>();
      BiConsumer<Dataset.Row, String> leave =
          (row, why) -> {
            if (!rule.apply(row.example()).equals(row.example())) {
              left.put(row.example().id(), why);
            }
          };
      new DatasetEditor(fields)
          .edit(List.copyOf(files.values()), rule, leave)
          .forEach(edit -> put(edit.file(), edit.after()));
      dataset = dataset.map(row -> left.containsKey(row.id()) ? row : rule.apply(row));
      left.values().stream()
          .distinct()
          .forEach(why -> problems.add("Some synced criteria are not proposed. " + why));
    } catch (InvalidDatasetException e) {
      problems.add("The synced criteria are not proposed. " + e.getMessage());
    }
  }

  /**
   * Adds or updates the rows from Slack, but keeps a person's edit or deletion on the branch.
   *
   * @param offered for each row that this branch was given before, its content's hash then
   */
  void add(List<Example> fromSlack, Map<String, String> offered) {
    Map<String, Dataset.Row> present = new HashMap<>();
    dataset.rows().forEach(row -> present.put(row.example().id(), row));
    List<Example> fresh = new ArrayList<>();
    for (Example row : fromSlack) {
      Dataset.Row old = present.get(row.id());
      String given = offered.get(row.id());
      if (old == null && given == null) {
        fresh.add(row);
      } else if (old != null && given != null && !given.equals(RowAppender.contentHash(row))) {
        update(old, row, given);
      }
    }
    append(fresh);
    if (!written.isEmpty()) {
      dataset = new DatasetReader(fields).read(List.copyOf(files.values()));
      Set<String> ids = rows().stream().map(Example::id).collect(Collectors.toSet());
      if (!ids.containsAll(present.keySet())) {
        throw new InvalidInputException(
            SLACK_FILE + " would hide Markdown rows that have no frontmatter. Give them some.");
      }
    }
  }

  private void update(Dataset.Row old, Example row, String given) {
    DatasetFile file = requireNonNull(files.get(old.at().file()));
    try {
      if (!given.equals(RowAppender.contentHash(old.example()))) {
        throw new InvalidInputException("It was edited on the branch too.");
      }
      put(file, new RowAppender(fields).replace(file, old.example(), row));
      written.add(row);
    } catch (InvalidInputException e) {
      problems.add(
          "Row %s changed in Slack, and the branch keeps its own version. %s Merging makes that one the row."
              .formatted(row.id(), e.getMessage()));
    }
  }

  private void append(List<Example> rows) {
    if (rows.isEmpty()) {
      return;
    }
    String name = files.containsKey(path) ? path : (path.isEmpty() ? "" : path + "/") + SLACK_FILE;
    DatasetFile file =
        files.getOrDefault(name, new DatasetFile(name, SLACK_FILE, InputStream::nullInputStream));
    try {
      put(file, new RowAppender(fields).append(file, rows));
      written.addAll(rows);
    } catch (InvalidDatasetException e) {
      if (rows.size() > 1) {
        rows.forEach(row -> append(List.of(row)));
      } else {
        problems.add(
            "Row %s from Slack is not proposed. %s Add it by hand, or let git.path name a folder."
                .formatted(rows.get(0).id(), e.getMessage()));
      }
    }
  }

  private void put(DatasetFile file, byte[] bytes) {
    edited.put(file.name(), bytes);
    files.put(file.name(), DatasetFiles.withBytes(file, bytes));
  }

  /** Stores the edits, and returns the tree that has them. */
  ObjectId store() throws IOException {
    if (edited.isEmpty()) {
      return tree;
    }
    try (ObjectInserter inserter = repository.newObjectInserter();
        ObjectReader reader = repository.newObjectReader()) {
      DirCache index = DirCache.read(reader, tree);
      DirCacheEditor editor = index.editor();
      for (Map.Entry<String, byte[]> file : edited.entrySet()) {
        ObjectId blob = inserter.insert(Constants.OBJ_BLOB, file.getValue());
        editor.add(
            new DirCacheEditor.PathEdit(file.getKey()) {
              @Override
              public void apply(DirCacheEntry entry) {
                if (entry.getRawMode() == 0) {
                  entry.setFileMode(FileMode.REGULAR_FILE);
                }
                entry.setObjectId(blob);
              }
            }.setReplace(false));
      }
      editor.finish();
      ObjectId stored = index.writeTree(inserter);
      inserter.flush();
      return stored;
    }
  }
}
