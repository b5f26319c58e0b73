# Every key of evalsync.yml that this release added, and every word that one takes. Each document is one whole file.
auth: {user_header: X-Forwarded-User}
slack: {dataset: previewed, bot_token_env: BOT, app_token_env: APP, alerts_channel: C0123ABCD}
judge: {type: openai, base_url: "http://localhost:1/v1", model: m, headers: {X-Team: a},
        headers_env: {Authorization: AUTH}, price: {input: 0.25, output: 2.0}}
embeddings: {type: openai, base_url: "http://localhost:1/v1", model: m, headers: {X-Team: a},
             headers_env: {Authorization: AUTH}, price: {input: 0.02, output: 0}}
gate: {max_regressions: 0, check_pass_rates: {polite: 0.95}, check_lower_bounds: {valid: 0.8}, confidence: 0.9,
       min_rows: 30}
checks:
  - {type: contains, value: [As an AI, I cannot], not: true, ignore_case: true, all: true, description: No excuses}
  - {type: exact_match, value: "{{expected}}", keep_whitespace: true, weight: 2}
  - {type: regex, value: "\\d+"}
  - {type: semantic_similarity, value: A refund, min_score: 0.8}
  - {type: llm_judge, value: Is polite, min_score: 0.9, name: polite}
  - {type: json_schema, value: {required: [intent]}, embedded: true, name: valid}
  - {type: tool_calls, value: [{name: find_order, count: 1}, {name: refund, arguments: {amount: 20}}], ordered: true, only: true}
  - {type: max_latency, value: 2s}
target: {type: python, function: "agent:answer", python: python3, timeout: 60s, threads: 4}
targets:
  js: {type: node, function: "./agent.mjs:answer", node: node, timeout: 60s}
  kept: {type: command, command: [./agent], persistent: true, threads: 2}
  by-arg: {type: command, command: [./agent], input_via: arg, verbatim: true}
  by-env: {type: command, command: [./agent], input_via: env}
  by-stdin: {type: command, command: [./agent], input_via: stdin, stdin: text}
  chat: {type: openai, base_url: "http://localhost:1/v1", model: m, system_file: system.txt, prompt_file: user.txt,
         headers: {X-Team: a}, headers_env: {Authorization: AUTH}, price: {input: 0.25, output: 2.0},
         revision_url: "http://localhost:1/version", revision_timeout: 30m}
  live: {type: http, url: "http://localhost:1/ask", body: {q: "{{input}}", at: "{{revision}}"}, response_path: text,
         verbatim: true, revision_url: "http://localhost:1/version", revision_timeout: 30m}
  same: {type: echo}
  silent: {type: noop}
datasets:
  - name: previewed
    git: {url: "https://git.example.com/acme/evals.git", path: a, host: gitea, previews: ["*"]}
    grader: checks
    checks: [{type: contains, value: Paris, name: city}]
    gate: {max_regressions: 1, check_pass_rates: {city: 1}, check_lower_bounds: {city: 0.5}, confidence: 0.99,
           warn_below_rows: 30}
  - name: on-forgejo
    git: {url: "https://git.example.com/acme/evals.git", path: b, host: forgejo}
  - name: on-bitbucket
    git: {url: "https://git.example.com/acme/evals.git", path: c, host: bitbucket}
  - name: in-files
    files: rows.csv
    run_tags: [smoke]
    fields: {criteria: must_say, metadata: team}
