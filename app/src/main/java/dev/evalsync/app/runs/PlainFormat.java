package dev.evalsync.app.runs;

/** How {@code compare} and {@code calibrate} print. */
enum PlainFormat {
  TEXT,
  JSON
}
