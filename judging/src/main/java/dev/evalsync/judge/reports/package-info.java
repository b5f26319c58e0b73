/** A run's report as text, JSON, JUnit XML, Markdown or HTML. */
@NullMarked
package dev.evalsync.judge.reports;

import org.jspecify.annotations.NullMarked;
