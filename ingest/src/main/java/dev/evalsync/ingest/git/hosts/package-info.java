/** The APIs of GitHub and GitLab: commit statuses, and pull or merge requests. */
@NullMarked
package dev.evalsync.ingest.git.hosts;

import org.jspecify.annotations.NullMarked;
