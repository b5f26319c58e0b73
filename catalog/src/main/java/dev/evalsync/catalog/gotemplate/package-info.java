/**
 * Go's template language, with the contextual escaping of its {@code html/template}. A file is
 * parsed to a {@code TemplateFile}, and linked with those that it calls to a {@code GoTemplate}.
 * This package knows nothing of the catalog.
 */
@NullMarked
package dev.evalsync.catalog.gotemplate;

import org.jspecify.annotations.NullMarked;
