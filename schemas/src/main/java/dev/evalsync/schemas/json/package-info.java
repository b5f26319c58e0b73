/** JSON that keeps every digit, records as JSON, and hashes of both. */
@NullMarked
package dev.evalsync.schemas.json;

import org.jspecify.annotations.NullMarked;
