/** Tries every configured connection, and changes nothing at the other end. */
@NullMarked
package dev.evalsync.service.doctor;

import org.jspecify.annotations.NullMarked;
