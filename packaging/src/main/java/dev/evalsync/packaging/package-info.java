/**
 * Makes the packages that need no Java installed. It runs in the build, and is no part of the
 * product.
 */
@NullMarked
package dev.evalsync.packaging;

import org.jspecify.annotations.NullMarked;
