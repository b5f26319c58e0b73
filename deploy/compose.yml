# Kafka, one process for each role, Prometheus and Grafana, on the sample:
#   EVALSYNC_TOKEN=choose-one docker compose -f deploy/compose.yml up --build
# Pages are on port 8080, hooks and writes on 8081, Prometheus on 9090 and Grafana on 3000.
name: evalsync

x-role: &role
  build: {context: .., dockerfile: deploy/Dockerfile}
  environment:
    EVALSYNC_TOKEN: ${EVALSYNC_TOKEN:?Choose a token for the API and the pages}
  depends_on:
    kafka: {condition: service_healthy}
  restart: unless-stopped
  stop_grace_period: 30s

services:
  kafka:
    image: apache/kafka:4.4.0
    # The script makes one node safe against kill -9, which the image's own start is not.
    command: [bash, /etc/evalsync-kafka/start.sh]
    volumes: ["./kafka:/etc/evalsync-kafka:ro", "kafka:/var/lib/kafka/data"]
    restart: unless-stopped
    stop_grace_period: 30s
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      interval: 5s
      timeout: 15s
      retries: 30

  ingest:
    <<: *role
    command: [serve, --roles, ingest, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
              --data-dir, /data, --log-format, json]
    volumes: ["../sample:/etc/evalsync:ro", "ingest:/data"]
    ports: ["127.0.0.1:8081:8080"]

  sync:
    <<: *role
    command: [serve, --roles, sync, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
              --data-dir, /data, --log-format, json]
    volumes: ["../sample:/etc/evalsync:ro", "sync:/data"]

  judge:
    <<: *role
    command: [serve, --roles, judge, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
              --data-dir, /data, --log-format, json]
    volumes: ["../sample:/etc/evalsync:ro", "judge:/data"]

  dashboard:
    <<: *role
    command: [serve, --roles, dashboard, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
              --data-dir, /data, --log-format, json]
    volumes: ["../sample:/etc/evalsync:ro", "dashboard:/data"]
    ports: ["127.0.0.1:8080:8080"]

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/evalsync.json
    volumes: ["./grafana/provisioning:/etc/grafana/provisioning:ro"]
    ports: ["127.0.0.1:3000:3000"]

volumes: {kafka: {}, ingest: {}, sync: {}, judge: {}, dashboard: {}, prometheus: {}}
