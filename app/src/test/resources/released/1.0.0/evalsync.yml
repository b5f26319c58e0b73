# Every key of evalsync.yml in this release, and every word that a key takes. Each document is one whole file.
public_url: https://evals.example.com
repetitions: 3
grader: contains
min_score: 0.7
schedule: 12h
budget: {max_calls: 10, max_tokens: 1000}
gate: {min_pass_rate: 0.8, min_pass_rate_lower_bound: .5, max_skip_rate: 0, max_error_rate: 1, fail_on_drop: false}
sync: {default_failure_mode: tone}
failure_modes: {tone: The answer is rude.}
plugins: [graders]
calibration: {file: labelled.jsonl, every: 1d}
kafka:
  topic_prefix: team.
  partitions: 4
  replication: 3
  properties: {security.protocol: SASL_SSL, sasl.jaas.config_env: JAAS}
slack:
  dataset: by-https
  signing_secret_env: SIGNING
  bot_token_env: BOT
  app_token_env: APP
  api_url: https://slack.example.com/api/
  reaction: ":bug:"
  channels: [C0123ABCD]
judge: {type: openai, base_url: "http://localhost:1/v1", model: m, api_key_env: KEY, parameters: {seed: 1},
        timeout: 500ms, attempts: 2, requests_per_minute: 60, concurrency: 4, prompt: judge.txt, max_tokens: 200}
embeddings: {type: openai, base_url: "http://localhost:1/v1", model: m, api_key_env: KEY, parameters: {dimensions: 8},
             timeout: 60, attempts: 2, requests_per_minute: 60}
target: {type: recorded, file: answers.jsonl}
datasets:
  - name: by-https
    git: {url: "https://git.example.com/acme/evals.git", branch: main, path: evals, poll: 5m, webhook_secret_env: HOOK,
          token_env: TOKEN, ca_file: ca.pem, host: github, api_url: "https://git.example.com/api/v3",
          repository: acme/evals, commit_status: true, rerun_on: [prompts/], write_back: true}
    target: {type: openai, base_url: "http://localhost:1/v1", model: m, api_key_env: KEY, parameters: {seed: 1},
             timeout: 60s, attempts: 2, requests_per_minute: 60, system: Be brief., prompt: "{{input}}"}
    repetitions: 1
    grader: judge
    min_score: 1
    schedule: 1d
    budget: {max_calls: 10, max_tokens: 1000}
    gate: {min_pass_rate: 0.8, min_pass_rate_lower_bound: 0.5, max_skip_rate: 0.1, max_error_rate: 0.1, fail_on_drop: true}
    publish:
      langsmith: {dataset: d, base_url: "https://smith.example.com", api_key_env: KEY, workspace_id: w}
      langfuse: {dataset: d, base_url: "https://fuse.example.com", public_key_env: PUBLIC, secret_key_env: SECRET}
    langsmith_hook: {secret_env: HOOK, mask: false, base_url: "https://smith.example.com", api_key_env: KEY, workspace_id: w}
  - name: by-ssh
    git: {url: "git@git.example.com:acme/evals.git", ssh_key_file: key, ssh_passphrase_env: PHRASE,
          known_hosts_file: known_hosts, host: gitlab, token_env: TOKEN, commit_status: "true", rerun_on: prompts/}
    target: {type: anthropic, base_url: "http://localhost:1", model: m, api_key_env: KEY, parameters: {top_k: 1},
             timeout: 60s, attempts: 2, requests_per_minute: 60, system: Be brief., prompt: "{{input}}"}
  - name: in-langsmith
    langsmith: {dataset: d, base_url: "https://smith.example.com", api_key_env: KEY, workspace_id: w, poll: 60s,
                write_back: true, webhook_secret_env: HOOK}
    target: {type: http, url: "http://localhost:1/ask", body: {q: "{{input}}"}, headers: {X-Team: a},
             headers_env: {Authorization: AUTH}, response_path: data.text, context_path: data.sources,
             tool_calls_path: data.calls, timeout: 60s, attempts: 2, requests_per_minute: 60}
  - name: in-langfuse
    langfuse: {dataset: d, base_url: "https://fuse.example.com", public_key_env: PUBLIC, secret_key_env: SECRET,
               poll: 60s, write_back: true}
    target: {type: command, command: [python3, agent.py], stdin: json, timeout: 60s}
  - name: in-files
    files: rows.csv
    fields: {id: key, input: question, expected: answer, notes: comment}
    target: {type: command, command: [./agent], stdin: auto}
  - name: by-api
    target: {type: http, url: "http://localhost:1/ask", body: '{"q": "{{input}}"}'}
    gate:
---
judge: {type: anthropic, base_url: "http://localhost:1", model: m, api_key_env: KEY, parameters: {top_k: 1},
        timeout: 60s, attempts: 2, requests_per_minute: 60, concurrency: 4, prompt: judge.txt, max_tokens: 200}
plugins: graders
---
judge: {type: local, concurrency: 4}
catalog: {input: {dir: examples}}
