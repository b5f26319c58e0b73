package dev.evalsync.app.demo;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.api.errors.GitAPIException;

/** What the demo shows. Every figure is read from the files or from the running service. */
final class DemoTour {
  private static final String EDITED_ROW = "halvern-headcount";
  private static final String EDITED_NOTE = "The 2025 annual report gives 410 employees";

  private final PrintWriter out;
  private final SampleRepository repository;
  private final DemoClient client;
  private String firstRun = "";
  private String lastRun = "";

  DemoTour(PrintWriter out, SampleRepository repository, DemoClient client) {
    this.out = out;
    this.repository = repository;
    this.client = client;
  }

  void showTheProblem() {
    List<Example> rows =
        new DatasetReader(Fields.NONE).read(DatasetFile.under(repository.rows())).examples();
    List<Example> skipped = rows.stream().filter(row -> row.wouldSkip().isPresent()).toList();
    long withNote = skipped.stream().filter(row -> row.note().isPresent()).count();
    out.printf("1. The sample is in git: %d rows about made-up companies.%n", rows.size());
    out.printf(
        "   Without the sync, %d of %d rows would be skipped by the judge:%n",
        skipped.size(), rows.size());
    out.printf(
        "   %d have only a note, which it does not read, and %d have nothing.%n%n",
        withNote, skipped.size() - withNote);
  }

  void showTheFirstRun() throws IOException, InterruptedException {
    RunReport run = nextRun();
    firstRun = run.run();
    Counts results = run.results();
    long skipped = run.examples().stream().filter(row -> row.counts().skipped() > 0).count();
    out.printf("2. With the sync, %d of %d rows are skipped.%n", skipped, run.rows());
    out.printf(
        "   %d results (%d a row): %d passed, %d failed, %d skipped, %d errored.%n",
        results.total(),
        run.repetitions(),
        results.passed(),
        results.failed(),
        results.skipped(),
        results.errored());
    out.printf(
        "   The judge is \"%s\", which needs no model: it checks names, numbers and tools.%n%n",
        run.judge());
    List<RowResults> failing =
        run.examples().stream().filter(row -> row.counts().failed() > 0).toList();
    out.printf("   %s fail:%n", Texts.count(failing.size(), "row"));
    failing.forEach(this::showRow);
    out.println();
  }

  void showAnEditedNote() throws IOException, InterruptedException, GitAPIException {
    String commit = repository.pushNote(EDITED_ROW, EDITED_NOTE);
    out.printf(
        "3. The note of %s is out of date. Commit %.7s corrects only the note.%n",
        EDITED_ROW, commit);
    RunReport run = nextRun();
    JsonNode revision = client.awaitRevision(EDITED_ROW, commit);
    out.printf(
        "   Its copy was %s, and is healed: expected_behavior is now%n",
        revision.path("state").asText());
    out.printf("   \"%s\".%n", revision.at("/example/metadata/expected_behavior").asText());
    showRejudged(run);
  }

  void invite(URI address) {
    out.printf("The dashboard is at %s%n%n", address);
    out.printf(
        "Mend a note that misleads the judge, and try it before you save:%n "
            + " %s/datasets/research?criteria=misleading#rows%n%n",
        address);
    out.printf(
        "Check the judge. After 20 answers you see the pass rate that you would have given:%n "
            + " %s/runs/%s/review%n%n",
        address, firstRun);
    out.printf("Or push a note from another terminal:%n%n");
    out.printf(
        "  cd '%s' && git pull -q && sed -i.bak 's/\"notes\":\"see thread\"/\"notes\":\"Should name"
            + " Kestrel Partners\"/' %s && git commit -qam 'Say what is expected' && git push"
            + " -q%n%n",
        String.valueOf(repository.rows().getParent()).replace("'", "'\\''"), Sample.ROWS);
    out.println("Ctrl-C stops the demo and removes its files.");
  }

  /**
   * Merges the user's edit, and shows their own push or a run that they started, if there is a new
   * one.
   */
  void showNews(Instant now) throws IOException, InterruptedException {
    // The wait lets them see the edit as proposed first.
    if (repository.mergeEditsProposedBefore(now.minusSeconds(5))) {
      out.printf(
          "%nYour edit was proposed on the branch evalsync/research. The demo merged it, as a"
              + " reviewer would.%n");
    }
    Optional<RunReport> run = client.runAfter(lastRun);
    if (run.isPresent()) {
      lastRun = run.get().run();
      String commit = run.get().origin().revision();
      out.printf(
          "%n%s%n", commit == null ? "A run finished." : "Commit %.7s arrived.".formatted(commit));
      showRejudged(run.get());
    }
  }

  private void showRejudged(RunReport run) throws IOException, InterruptedException {
    out.printf(
        "   %d of %s judged again:%n",
        run.rows(), Texts.count(client.dataset().path("rows").asLong(), "row"));
    run.examples().stream().limit(10).forEach(this::showRow);
    out.println();
  }

  private void showRow(RowResults row) {
    Result shown = row.worst();
    out.printf(
        "     %-24s %s %d of %d  %s%n",
        Texts.oneLine(row.id()),
        shown.outcome().label(),
        row.counts().count(shown.outcome()),
        row.results().size(),
        Texts.oneLine(shown.reason()));
  }

  private RunReport nextRun() throws IOException, InterruptedException {
    RunReport run = client.awaitRunAfter(lastRun);
    lastRun = run.run();
    return run;
  }
}
