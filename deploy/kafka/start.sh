#!/bin/bash
# Starts a single Kafka node so that it is safe against a crash.
# After one, a broker that starts at once is fenced in the middle of ending a transaction, which then stays open and
# blocks its readers for good. So the controller first runs alone, until it has noticed that the old broker is gone.
set -eu

bin=${KAFKA_BIN:-/opt/kafka/bin}
config=${1:-$(dirname "$0")/server.properties}
data=$(sed -n 's/^log.dirs=//p' "$config")
controller=$(sed -n 's/^controller.quorum.voters=1@//p' "$config")

if [ ! -e "$data/meta.properties" ]; then
  "$bin/kafka-storage.sh" format --config "$config" --cluster-id "$("$bin/kafka-storage.sh" random-uuid)"
elif [ ! -e "$data/.kafka_cleanshutdown" ]; then
  "$bin/kafka-server-start.sh" "$config" --override process.roles=controller \
    --override "listeners=CONTROLLER://$controller" --override "advertised.listeners=CONTROLLER://$controller" \
    --override broker.session.timeout.ms=500 --override broker.heartbeat.interval.ms=100 &
  alone=$!
  until (: <"/dev/tcp/${controller%:*}/${controller#*:}") 2>/dev/null; do
    kill -0 "$alone"
    sleep 1
  done
  sleep 15
  kill "$alone"
  wait "$alone" || true
fi
exec "$bin/kafka-server-start.sh" "$config"
