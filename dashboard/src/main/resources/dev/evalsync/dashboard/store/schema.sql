-- Any change to this file makes every read model rebuild itself from Kafka.
-- A blank line ends a statement.
CREATE TABLE identity (value TEXT NOT NULL);

CREATE TABLE offsets (partition TEXT PRIMARY KEY, next INTEGER NOT NULL);

CREATE TABLE datasets (name TEXT PRIMARY KEY);

-- Narrow, since filters scan it. The columns from position on are the latest results.
CREATE TABLE rows (
  dataset TEXT NOT NULL,
  id TEXT NOT NULL,
  present INTEGER NOT NULL DEFAULT 0,
  revision INTEGER NOT NULL DEFAULT 0,
  state TEXT NOT NULL DEFAULT '',
  weak INTEGER NOT NULL DEFAULT 0,
  lint INTEGER NOT NULL DEFAULT 0,
  failure_mode TEXT NOT NULL DEFAULT '',
  -- Each tag or split between line ends.
  tags TEXT NOT NULL DEFAULT '',
  splits TEXT NOT NULL DEFAULT '',
  -- Whether a configured source published it.
  from_source INTEGER NOT NULL DEFAULT 0,
  fingerprint TEXT,
  baseline_run TEXT,
  baseline_fingerprint TEXT,
  baseline_rate REAL NOT NULL DEFAULT 0,
  -- The baseline's run, if the latest results are of the row as it was then.
  paired_run TEXT GENERATED ALWAYS AS (iif(scored_fingerprint = baseline_fingerprint, baseline_run, '')),
  position INTEGER NOT NULL DEFAULT 0,
  run TEXT,
  scored_fingerprint TEXT,
  passed INTEGER NOT NULL DEFAULT 0,
  failed INTEGER NOT NULL DEFAULT 0,
  skipped INTEGER NOT NULL DEFAULT 0,
  errored INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (dataset, id)
) WITHOUT ROWID;

-- How many present rows there are of each kind. The triggers keep it, so a summary scans no rows.
CREATE TABLE row_groups (
  dataset TEXT, state TEXT, weak INTEGER, lint INTEGER, failure_mode TEXT, tags TEXT, splits TEXT,
  passed INTEGER, failed INTEGER, skipped INTEGER, errored INTEGER, paired_run TEXT, baseline_rate REAL,
  rows INTEGER NOT NULL,
  PRIMARY KEY (dataset, state, weak, lint, failure_mode, tags, splits, passed, failed, skipped, errored, paired_run, baseline_rate)
) WITHOUT ROWID;

CREATE TRIGGER row_added AFTER INSERT ON rows WHEN new.present BEGIN
  INSERT INTO row_groups VALUES (new.dataset, new.state, new.weak, new.lint, new.failure_mode, new.tags, new.splits,
    new.passed, new.failed, new.skipped, new.errored, new.paired_run, new.baseline_rate, 1)
  ON CONFLICT DO UPDATE SET rows = rows + 1;
END;

CREATE TRIGGER row_changed AFTER UPDATE ON rows BEGIN
  INSERT INTO row_groups VALUES
    (old.dataset, old.state, old.weak, old.lint, old.failure_mode, old.tags, old.splits,
      old.passed, old.failed, old.skipped, old.errored, old.paired_run, old.baseline_rate, -old.present),
    (new.dataset, new.state, new.weak, new.lint, new.failure_mode, new.tags, new.splits,
      new.passed, new.failed, new.skipped, new.errored, new.paired_run, new.baseline_rate, new.present)
  ON CONFLICT DO UPDATE SET rows = rows + excluded.rows;
END;

-- What the search box looks in, in lower case.
CREATE TABLE texts (dataset TEXT NOT NULL, id TEXT NOT NULL, text TEXT NOT NULL, UNIQUE (dataset, id));

CREATE TABLE revisions (
  dataset TEXT NOT NULL,
  id TEXT NOT NULL,
  revision INTEGER NOT NULL,
  at INTEGER NOT NULL,
  event BLOB NOT NULL,
  UNIQUE (dataset, id, revision)
);

CREATE TABLE runs (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  dataset TEXT NOT NULL,
  scope TEXT NOT NULL,
  at INTEGER NOT NULL,
  run BLOB NOT NULL,
  finished BLOB,
  stopped INTEGER NOT NULL DEFAULT 0,
  -- The run that its verdict was measured against.
  baseline TEXT
);

CREATE INDEX runs_by_dataset ON runs (dataset, seq);

CREATE TABLE results (
  run TEXT NOT NULL,
  id TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  passed INTEGER NOT NULL,
  failed INTEGER NOT NULL,
  skipped INTEGER NOT NULL,
  errored INTEGER NOT NULL,
  grader TEXT,
  -- The id of the row before it in its source.
  follows TEXT,
  row BLOB NOT NULL
);

-- It holds all but the text, so a run's figures never touch the answers.
CREATE INDEX results_by_run ON results (run, id, fingerprint, passed, failed, skipped, errored, grader, follows);

-- The baseline's own record of its rows, for when its run's results have left Kafka.
CREATE TABLE baseline_rows (dataset TEXT NOT NULL, id TEXT NOT NULL, run TEXT NOT NULL, event BLOB NOT NULL, UNIQUE (dataset, id));

-- How many of a run's rows have each grader, target, warning and worst outcome, and weak criteria.
CREATE TABLE run_texts (
  run TEXT NOT NULL, kind TEXT NOT NULL, text TEXT NOT NULL, rows INTEGER NOT NULL,
  PRIMARY KEY (run, kind, text)
) WITHOUT ROWID;

-- Sums over a run's rows. Results of release 1.0 do not say what the judge spent, which makes those columns NULL.
-- Costs are in units of 10^-12, so that they add up exactly.
CREATE TABLE run_usage (
  run TEXT PRIMARY KEY, calls INTEGER, tokens INTEGER, cached INTEGER, judge_cost INTEGER,
  timed_answers INTEGER, latency_ms INTEGER, slowest_ms INTEGER, input_tokens INTEGER, output_tokens INTEGER,
  priced_answers INTEGER, target_cost INTEGER,
  rows INTEGER, passed INTEGER, failed INTEGER, skipped INTEGER, errored INTEGER
) WITHOUT ROWID;

-- The last event for each subject: problems, the source's revision, the choice of baseline.
CREATE TABLE status (
  dataset TEXT NOT NULL,
  subject TEXT NOT NULL,
  event BLOB NOT NULL,
  UNIQUE (dataset, subject)
);

CREATE TABLE dead_letters (place TEXT NOT NULL UNIQUE, dataset TEXT NOT NULL, event BLOB NOT NULL);

-- A later label of the same subject replaces the row, so rowid gives their order.
CREATE TABLE labels (
  dataset TEXT NOT NULL, subject TEXT NOT NULL, run TEXT NOT NULL, id TEXT NOT NULL, repetition INTEGER NOT NULL,
  drawn INTEGER NOT NULL, judged INTEGER NOT NULL, label INTEGER NOT NULL, event BLOB NOT NULL,
  UNIQUE (dataset, id, subject)
);

CREATE INDEX labels_by_run ON labels (run, drawn, id, repetition, judged, label);

CREATE TABLE edits (
  dataset TEXT NOT NULL, id TEXT NOT NULL, key TEXT NOT NULL, proposed INTEGER NOT NULL, closed INTEGER NOT NULL,
  event BLOB NOT NULL,
  UNIQUE (dataset, id, key)
);

CREATE TABLE drafts (dataset TEXT NOT NULL, id TEXT NOT NULL, event BLOB NOT NULL, UNIQUE (dataset, id));
