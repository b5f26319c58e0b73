/** The service: its roles, wired together. */
@NullMarked
package dev.evalsync.service;

import org.jspecify.annotations.NullMarked;
