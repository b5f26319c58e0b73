-- Any change to this file makes every read model rebuild itself from Kafka.
CREATE TABLE identity (value TEXT NOT NULL);

CREATE TABLE offsets (partition TEXT PRIMARY KEY, next INTEGER NOT NULL);

CREATE TABLE datasets (name TEXT PRIMARY KEY);

-- Narrow, since summaries and filters scan it. The columns from position on are the latest results.
CREATE TABLE rows (
  dataset TEXT NOT NULL,
  id TEXT NOT NULL,
  present INTEGER NOT NULL DEFAULT 0,
  revision INTEGER NOT NULL DEFAULT 0,
  state TEXT,
  weak INTEGER NOT NULL DEFAULT 0,
  fingerprint TEXT,
  position INTEGER NOT NULL DEFAULT 0,
  run TEXT,
  scored_fingerprint TEXT,
  passed INTEGER NOT NULL DEFAULT 0,
  failed INTEGER NOT NULL DEFAULT 0,
  skipped INTEGER NOT NULL DEFAULT 0,
  errored INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (dataset, id)
) WITHOUT ROWID;

CREATE TABLE revisions (
  dataset TEXT NOT NULL,
  id TEXT NOT NULL,
  revision INTEGER NOT NULL,
  event BLOB NOT NULL,
  UNIQUE (dataset, id, revision)
);

CREATE TABLE runs (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  dataset TEXT NOT NULL,
  scope TEXT NOT NULL,
  run BLOB NOT NULL,
  finished BLOB
);

CREATE INDEX runs_by_dataset ON runs (dataset, seq);

CREATE TABLE results (run TEXT NOT NULL, id TEXT NOT NULL, row BLOB NOT NULL, UNIQUE (run, id));

CREATE TABLE baseline_rows (
  dataset TEXT NOT NULL,
  id TEXT NOT NULL,
  run TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  passed INTEGER NOT NULL,
  total INTEGER NOT NULL,
  PRIMARY KEY (dataset, id)
) WITHOUT ROWID;

-- The last event for each subject: problems, the source's revision, the choice of baseline.
CREATE TABLE status (
  dataset TEXT NOT NULL,
  subject TEXT NOT NULL,
  event BLOB NOT NULL,
  UNIQUE (dataset, subject)
);

CREATE TABLE dead_letters (place TEXT NOT NULL UNIQUE, dataset TEXT NOT NULL, event BLOB NOT NULL);
