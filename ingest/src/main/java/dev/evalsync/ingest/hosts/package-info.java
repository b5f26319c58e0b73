/** The APIs of GitHub and GitLab: commit statuses, and pull or merge requests. */
@NullMarked
package dev.evalsync.ingest.hosts;

import org.jspecify.annotations.NullMarked;
