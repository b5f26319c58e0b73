apiVersion: 1
providers:
  - {name: evalsync, type: file, options: {path: /etc/grafana/provisioning/dashboards}}
