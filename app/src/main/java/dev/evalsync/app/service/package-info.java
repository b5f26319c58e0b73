/** The service: its roles, wired together. */
@NullMarked
package dev.evalsync.app.service;

import org.jspecify.annotations.NullMarked;
