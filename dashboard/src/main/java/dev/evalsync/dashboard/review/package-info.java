/** People's labels on results, and the queue that draws results for them. */
@NullMarked
package dev.evalsync.dashboard.review;

import org.jspecify.annotations.NullMarked;
