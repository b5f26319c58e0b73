global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: evalsync
    static_configs:
      # Every process has metrics of its own. With one process, list only that.
      - targets: ["ingest:8080", "sync:8080", "judge:8080", "dashboard:8080"]
