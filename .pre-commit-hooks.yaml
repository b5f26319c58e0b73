# A dataset is checked whole, so these take its path under `args` and ignore the staged files' names.
- id: evalsync-check
  name: evalsync check
  description: Fails when a judge would skip a row, or read an outdated copy of its note.
  entry: evalsync check
  language: script
  files: (?i)\.(jsonl|ndjson|json|ya?ml|csv|tsv|md|markdown)$
  pass_filenames: false
- id: evalsync-sync
  name: evalsync sync
  description: Copies notes to where the judge reads them.
  entry: evalsync sync
  language: script
  files: (?i)\.(jsonl|ndjson|json|ya?ml|csv|tsv|md|markdown)$
  pass_filenames: false
# The same two, with an evalsync that is installed already. They need no JDK and no build.
- id: evalsync-check-installed
  name: evalsync check
  description: Fails when a judge would skip a row, or read an outdated copy of its note.
  entry: evalsync check
  language: system
  files: (?i)\.(jsonl|ndjson|json|ya?ml|csv|tsv|xlsx|md|markdown)$
  pass_filenames: false
- id: evalsync-sync-installed
  name: evalsync sync
  description: Copies notes to where the judge reads them.
  entry: evalsync sync
  language: system
  files: (?i)\.(jsonl|ndjson|json|ya?ml|csv|tsv|md|markdown)$
  pass_filenames: false
