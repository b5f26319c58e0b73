/** The one outbound HTTP client, with its proxies, certificates and limits. */
@NullMarked
package dev.evalsync.http;

import org.jspecify.annotations.NullMarked;
