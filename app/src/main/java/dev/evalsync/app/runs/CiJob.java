package dev.evalsync.app.runs;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.hosts.HostSettings;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What a job of GitHub Actions or GitLab CI knows of itself, from its environment.
 *
 * @param onMain whether it tests the main branch, whose good runs become the baseline
 * @param request the pull or merge request that it tests
 * @param summary a file whose Markdown the job's page shows
 * @param outputs a file of values for the job's later steps
 * @param link the job's page
 */
record CiJob(
    boolean onMain,
    Optional<Request> request,
    Optional<Path> summary,
    Optional<Path> outputs,
    Optional<String> link) {
  /** The host is read only when it is needed, so that a missing token does not stop the run. */
  record Request(long number, Supplier<HostSettings> host) {}

  static CiJob of(Environment environment) throws IOException {
    if (variable(environment, "GITHUB_ACTIONS").isPresent()) {
      return onGitHub(environment);
    }
    return new CiJob(
        variable(environment, "CI_COMMIT_BRANCH")
            .filter(variable(environment, "CI_DEFAULT_BRANCH").orElse("")::equals)
            .isPresent(),
        request(
            variable(environment, "CI_MERGE_REQUEST_IID"),
            () ->
                host(
                    environment,
                    HostSettings.Kind.GITLAB,
                    "CI_API_V4_URL",
                    "CI_MERGE_REQUEST_PROJECT_PATH",
                    "GITLAB_TOKEN")),
        Optional.empty(),
        Optional.empty(),
        variable(environment, "CI_JOB_URL"));
  }

  private static CiJob onGitHub(Environment environment) throws IOException {
    Optional<String> file = variable(environment, "GITHUB_EVENT_PATH");
    JsonNode event =
        file.isPresent()
            ? Json.parseOrMissing(Files.readString(Path.of(file.get())))
            : Json.object();
    String main = "refs/heads/" + event.at("/repository/default_branch").asText("main");
    // For some events of a pull request, the ref is that of the branch which it would be merged
    // into.
    boolean onMain =
        !event.has("pull_request")
            && variable(environment, "GITHUB_REF").filter(main::equals).isPresent();
    return new CiJob(
        onMain,
        request(
            Optional.of(event.at("/pull_request/number").asText()),
            () ->
                host(
                    environment,
                    HostSettings.Kind.GITHUB,
                    "GITHUB_API_URL",
                    "GITHUB_REPOSITORY",
                    "GITHUB_TOKEN")),
        variable(environment, "GITHUB_STEP_SUMMARY").map(Path::of),
        variable(environment, "GITHUB_OUTPUT").map(Path::of),
        variable(environment, "GITHUB_SERVER_URL")
            .flatMap(
                server ->
                    variable(environment, "GITHUB_RUN_ID")
                        .map(
                            run ->
                                server
                                    + "/"
                                    + environment.variables().get("GITHUB_REPOSITORY")
                                    + "/actions/runs/"
                                    + run)));
  }

  private static Optional<Request> request(Optional<String> number, Supplier<HostSettings> host) {
    return number
        .filter(digits -> digits.matches("\\d{1,18}"))
        .map(digits -> new Request(Long.parseLong(digits), host));
  }

  private static HostSettings host(
      Environment environment,
      HostSettings.Kind kind,
      String api,
      String repository,
      String token) {
    Function<String, String> required =
        name ->
            variable(environment, name)
                .orElseThrow(() -> new InvalidInputException(name + " is not set."));
    Secret secret = new Secret(token, required.apply(token));
    return new HostSettings(
        kind,
        URI.create(required.apply(api)),
        required.apply(repository),
        secret,
        Network.of(environment::secret));
  }

  private static Optional<String> variable(Environment environment, String name) {
    return Optional.ofNullable(environment.variables().get(name)).filter(value -> !value.isBlank());
  }
}
