# Each role is a StatefulSet, so that a restarted pod has its old name among its peers and its caches.
# Before applying: push the image and name it below, set the address of your Kafka, and
#   kubectl create secret generic evalsync --from-literal=EVALSYNC_TOKEN=…
# Every key of that secret becomes an environment variable.
apiVersion: v1
kind: ConfigMap
metadata: {name: evalsync}
data:
  evalsync.yml: |
    datasets:
      - name: research
        git: {url: "https://git.example.com/team/evals.git", path: datasets/research}
    target: {type: openai, base_url: "http://agent:8000/v1", model: my-agent}
    kafka: {partitions: 12, replication: 3}
---
apiVersion: v1
kind: Service
metadata: {name: evalsync-ingest}
spec:
  selector: {app: evalsync, role: ingest}
  ports: [{name: http, port: 8080}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: evalsync-ingest}
spec:
  serviceName: evalsync-ingest
  replicas: 1
  podManagementPolicy: Parallel
  selector: {matchLabels: {app: evalsync, role: ingest}}
  template:
    metadata:
      labels: {app: evalsync, role: ingest}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001}
      containers:
        - name: evalsync
          image: evalsync:1.1.0
          args: [serve, --roles, ingest, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
                 --data-dir, /data, --log-format, json]
          env: [{name: EVALSYNC_JAVA_OPTS, value: "-XX:MaxRAMPercentage=60"}]
          envFrom: [{secretRef: {name: evalsync}}]
          ports: [{name: http, containerPort: 8080}]
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: http}, timeoutSeconds: 5}
          resources: {requests: {cpu: 250m, memory: 1Gi}, limits: {memory: 1Gi}}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: data, mountPath: /data}, {name: config, mountPath: /etc/evalsync}]
      volumes: [{name: config, configMap: {name: evalsync}}]
  volumeClaimTemplates:
    - metadata: {name: data}
      spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 10Gi}}}
---
apiVersion: v1
kind: Service
metadata: {name: evalsync-sync}
spec:
  selector: {app: evalsync, role: sync}
  ports: [{name: http, port: 8080}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: evalsync-sync}
spec:
  serviceName: evalsync-sync
  replicas: 1
  podManagementPolicy: Parallel
  selector: {matchLabels: {app: evalsync, role: sync}}
  template:
    metadata:
      labels: {app: evalsync, role: sync}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001}
      containers:
        - name: evalsync
          image: evalsync:1.1.0
          args: [serve, --roles, sync, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
                 --data-dir, /data, --log-format, json]
          env: [{name: EVALSYNC_JAVA_OPTS, value: "-XX:MaxRAMPercentage=60"}]
          envFrom: [{secretRef: {name: evalsync}}]
          ports: [{name: http, containerPort: 8080}]
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: http}, timeoutSeconds: 5}
          resources: {requests: {cpu: 250m, memory: 1Gi}, limits: {memory: 1Gi}}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: data, mountPath: /data}, {name: config, mountPath: /etc/evalsync}]
      volumes: [{name: config, configMap: {name: evalsync}}]
  volumeClaimTemplates:
    - metadata: {name: data}
      spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 10Gi}}}
---
apiVersion: v1
kind: Service
metadata: {name: evalsync-judge}
spec:
  selector: {app: evalsync, role: judge}
  ports: [{name: http, port: 8080}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: evalsync-judge}
spec:
  serviceName: evalsync-judge
  replicas: 2
  podManagementPolicy: Parallel
  selector: {matchLabels: {app: evalsync, role: judge}}
  template:
    metadata:
      labels: {app: evalsync, role: judge}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001}
      containers:
        - name: evalsync
          image: evalsync:1.1.0
          args: [serve, --roles, judge, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
                 --data-dir, /data, --log-format, json]
          env: [{name: EVALSYNC_JAVA_OPTS, value: "-XX:MaxRAMPercentage=60"}]
          envFrom: [{secretRef: {name: evalsync}}]
          ports: [{name: http, containerPort: 8080}]
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: http}, timeoutSeconds: 5}
          resources: {requests: {cpu: 250m, memory: 1Gi}, limits: {memory: 1Gi}}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: data, mountPath: /data}, {name: config, mountPath: /etc/evalsync}]
      volumes: [{name: config, configMap: {name: evalsync}}]
  volumeClaimTemplates:
    - metadata: {name: data}
      spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 10Gi}}}
---
apiVersion: v1
kind: Service
metadata: {name: evalsync-dashboard}
spec:
  selector: {app: evalsync, role: dashboard}
  ports: [{name: http, port: 8080}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: evalsync-dashboard}
spec:
  serviceName: evalsync-dashboard
  replicas: 1
  podManagementPolicy: Parallel
  selector: {matchLabels: {app: evalsync, role: dashboard}}
  template:
    metadata:
      labels: {app: evalsync, role: dashboard}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001}
      containers:
        - name: evalsync
          image: evalsync:1.1.0
          args: [serve, --roles, dashboard, --kafka, "kafka:9092", --host, 0.0.0.0, --config, /etc/evalsync/evalsync.yml,
                 --data-dir, /data, --log-format, json]
          env: [{name: EVALSYNC_JAVA_OPTS, value: "-XX:MaxRAMPercentage=60"}]
          envFrom: [{secretRef: {name: evalsync}}]
          ports: [{name: http, containerPort: 8080}]
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: http}, timeoutSeconds: 5}
          resources: {requests: {cpu: 250m, memory: 1Gi}, limits: {memory: 1Gi}}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: data, mountPath: /data}, {name: config, mountPath: /etc/evalsync}]
      volumes: [{name: config, configMap: {name: evalsync}}]
  volumeClaimTemplates:
    - metadata: {name: data}
      spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 10Gi}}}
