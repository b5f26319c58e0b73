# The schemas that are referred to and not written here are derived from the records.
openapi: 3.1.0
info:
  title: evalsync
  version: "1"
  description: Replies may gain keys in a later release. Errors are RFC 9457 problem documents.
  license: {name: Apache-2.0, identifier: Apache-2.0}
security: [{token: []}, {}]
paths:
  /api/v1/datasets:
    get:
      operationId: listDatasets
      summary: Every dataset at a glance
      responses:
        "200":
          description: The datasets
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/DatasetSummary"}}}}
        default: &problem
          description: What went wrong, and the way out
          content: {application/problem+json: {schema: {$ref: "#/components/schemas/ProblemDocument"}}}
  /api/v1/datasets/{dataset}:
    parameters: [&dataset {name: dataset, in: path, required: true, schema: {type: string}}]
    get:
      operationId: getDataset
      summary: One dataset at a glance; its rates are over each row's latest results
      parameters:
        - {name: tag, in: query, description: Count only the rows with this tag, schema: {type: string}}
        - {name: split, in: query, description: Count only the rows of this split, schema: {type: string}}
      responses:
        "200":
          description: The dataset
          content: {application/json: {schema: {$ref: "#/components/schemas/DatasetSummary"}}}
        default: *problem
  /api/v1/datasets/{dataset}/examples:
    parameters: [*dataset]
    get:
      operationId: listExamples
      summary: Synced rows, by id
      parameters:
        - &limit {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
        - {name: after, in: query, description: The previous page's next, schema: {type: string}}
      responses:
        "200":
          description: One page
          content: {application/json: {schema: {$ref: "#/components/schemas/Page"}}}
        default: *problem
    post:
      operationId: putExamples
      summary: Add or replace rows; one bad row refuses them all
      parameters:
        - &author {name: X-Evalsync-Author, in: header, description: Who the history names, schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json: {schema: {oneOf: [{type: object}, {type: array, items: {type: object}}]}}
          application/x-ndjson: {schema: {type: string}}
      responses:
        "202": &accepted
          description: Kafka has the change
          content:
            application/json:
              schema:
                type: object
                required: [accepted]
                properties:
                  accepted: {type: integer}
                  refused:
                    description: Those of the rows that are known to be held by the dataset's source, and so will not change
                    type: array
                    items: {type: object, properties: {id: {type: string}, reason: {type: string}}}
        default: *problem
  /api/v1/datasets/{dataset}/examples/{id}:
    parameters: [*dataset, &id {name: id, in: path, required: true, schema: {type: string}}]
    get:
      operationId: getExample
      summary: One synced row
      responses:
        "200":
          description: The row
          headers: {ETag: {description: For If-Match, schema: {type: string}}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Example"}}}
        default: *problem
    patch:
      operationId: editExample
      summary: Edit a row where it is held; 409 if that can't be written or there is nothing to settle, and 412 if the row has changed
      parameters: [*author, {name: If-Match, in: header, description: The row's ETag, schema: {type: string}}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                notes: {type: string}
                expected: {type: string}
                tags: &names {type: array, items: {type: string}}
                settle: {enum: [take-note, pin]}
      responses:
        "202":
          description: Where the edit went
          content:
            application/json: {schema: {type: object, required: [applied], properties: {applied: {enum: [dataset, file, proposal, hosted]}}}}
        default: *problem
    delete:
      operationId: deleteExample
      summary: Delete a row that the dataset's source does not hold
      parameters: [*author]
      responses: {"202": *accepted, default: *problem}
  /api/v1/datasets/{dataset}/examples/{id}/history:
    parameters: [*dataset, *id]
    get:
      operationId: getHistory
      summary: A row's revisions, oldest first
      responses:
        "200":
          description: The revisions
          content: {application/json: {schema: {$ref: "#/components/schemas/History"}}}
        default: *problem
  /api/v1/datasets/{dataset}/runs:
    parameters: [*dataset]
    get:
      operationId: listRuns
      summary: The dataset's runs, newest first
      parameters: [*limit]
      responses:
        "200":
          description: The runs
          content: {application/json: {schema: {$ref: "#/components/schemas/RunList"}}}
        default: *problem
    post:
      operationId: startRun
      summary: Start a run of every row, or of some
      parameters: [*author]
      requestBody:
        content:
          application/json:
            schema: {type: object, additionalProperties: false, properties: {ids: *names, tags: *names, name: {type: string}}}
      responses:
        "202": &run
          description: Kafka has the request
          content: {application/json: {schema: {type: object, required: [run], properties: {run: {type: string}}}}}
        default: *problem
  /api/v1/runs/{id}:
    parameters: [*id]
    get:
      operationId: getRun
      summary: A run's report, with its results so far
      responses:
        "200":
          description: The report
          content: {application/json: {schema: {$ref: "#/components/schemas/ReviewedReport"}}}
        default: *problem
  /api/v1/runs/{id}/compare/{later}:
    parameters: [*id, {name: later, in: path, required: true, schema: {type: string}}]
    get:
      operationId: compareRuns
      summary: The paired comparison of a later run with this one
      responses:
        "200":
          description: The comparison
          content: {application/json: {schema: {$ref: "#/components/schemas/Comparison"}}}
        default: *problem
  /api/v1/runs/{id}/review:
    parameters: [*id]
    get:
      operationId: drawResult
      summary: The next result to label, drawn at random; it stays the same until it has a label
      parameters: [*author]
      responses:
        "200":
          description: The result, without the judge's verdict
          content: {application/json: {schema: {$ref: "#/components/schemas/Drawn"}}}
        "204": {description: Every scored result has a label}
        default: *problem
  /api/v1/runs/{id}/labels:
    parameters: [*id]
    post:
      operationId: labelResult
      summary: Say whether a result's answer is right
      parameters: [*author]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [id, repetition, label]
              properties:
                id: {type: string}
                repetition: {type: integer, minimum: 0}
                label: {type: boolean}
                comment: {type: string}
                draw: {type: string, description: As the review queue gave it}
      responses:
        "202":
          description: Whether the label counts as drawn at random, and the result's own outcome
          content: {application/json: {schema: {type: object, properties: {drawn: {type: boolean}, judged: {type: string}}}}}
        default: *problem
  /api/v1/datasets/{dataset}/labels:
    parameters: [*dataset]
    get:
      operationId: listLabels
      summary: People's labels, as JSON Lines that calibrate reads
      responses:
        "200": {description: The labels, content: {application/x-ndjson: {schema: {type: string}}}}
        default: *problem
  /api/v1/runs/{id}/baseline:
    parameters: [*id]
    post:
      operationId: chooseBaseline
      summary: Make a finished full run its dataset's baseline
      responses: {"202": *run, default: *problem}
  /api/v1/runs/{id}/cancel:
    parameters: [*id]
    post:
      operationId: cancelRun
      summary: Stop a run; what has no result yet is errored with the cause cancelled
      responses: {"202": *run, default: *problem}
  /api/v1/datasets/{dataset}/confirm-removals:
    parameters: [*dataset]
    post:
      operationId: confirmRemovals
      summary: Let publishing remove the rows that left the dataset at once
      responses:
        "202": {description: Kafka has the consent, content: {application/json: {schema: {type: object}}}}
        default: *problem
  /api/v1/openapi.json:
    get:
      operationId: getOpenApi
      summary: This document
      responses:
        "200": {description: This document, content: {application/json: {schema: {type: object}}}}
        default: *problem
  /hooks/git/{dataset}:
    parameters: [*dataset]
    post:
      operationId: gitHook
      summary: A git host's signed push hook
      security: []
      responses: &hook
        2XX: {description: Taken or ignored}
        default: *problem
  /hooks/slack:
    post:
      operationId: slackHook
      summary: Slack's signed events, shortcuts, views and commands
      security: []
      responses: *hook
  /hooks/langsmith/{dataset}:
    parameters: [*dataset]
    post:
      operationId: langsmithHook
      summary: A LangSmith automation rule's runs, which become rows
      security: []
      responses: *hook
  /healthz:
    get:
      operationId: health
      summary: Whether the process works; restart it if not
      security: []
      responses: &fine
        "200":
          description: Yes
          content: {application/json: {schema: {type: object, properties: {status: {const: ok}}}}}
        default: *problem
  /readyz:
    get:
      operationId: readiness
      summary: Whether every role of the process has caught up
      security: []
      responses: *fine
  /metrics:
    get:
      operationId: metrics
      summary: Metrics in Prometheus's text format
      security: []
      responses:
        "200": {description: The metrics, content: {text/plain: {schema: {type: string}}}}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "The value of EVALSYNC_TOKEN, or for reading that of EVALSYNC_READ_TOKEN, if the service was started with one"}
  schemas:
    ProblemDocument:
      type: object
      required: [type, title, status, detail]
      properties: {type: {type: string}, title: {type: string}, status: {type: integer}, detail: {type: string}}
