apiVersion: apps/v1
kind: Deployment
metadata:
  name: silo
spec:
  replicas: 2
  # An old pod leaves first: on a full cluster, or where it holds the GPUs, a new one could not start beside it.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
  selector:
    matchLabels: {app: silo}
  template:
    metadata:
      labels: {app: silo}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # A silo checkpoints and hands over within seconds of SIGTERM.
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        # Most ReadWriteMany volumes ignore this; own-volume.sh makes those writable.
        fsGroup: 1654
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: silo
          image: genopheno
          args:
            - silo
            - --advertise=$(POD_IP)
            - --silo-port=11111
            - --gateway-port=30000
            - --http-port=8080
            - --data-dir=/shared/data
          # What a client needs too is in variables, so that commands under `kubectl exec` need no flags.
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: GENOPHENO_CLUSTER, value: "redis://redis:6379"}
            - name: GENOPHENO_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: genopheno-redis, key: password}
            - {name: GENOPHENO_WORKSPACE, value: /shared/results}
            - {name: GENOPHENO_TLS_CA, value: /etc/genopheno/tls/ca.crt}
            - {name: GENOPHENO_TLS_CERT, value: /etc/genopheno/tls/tls.crt}
            - {name: GENOPHENO_TLS_KEY, value: /etc/genopheno/tls/tls.key}
            - {name: MLFLOW_TRACKING_URI, value: "http://mlflow:5000"}
          ports:
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
            - {name: http, containerPort: 8080}
          # A silo that cannot use its GPUs or its volume stays up, says why on /readyz, and tries again. Only the readiness
          # probe asks that path, since the other two would restart it.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 36
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          # The limits decide the number of slots, and the memory that they share. Keep the requests equal to them, or a
          # worker that outgrows the memory gets the silo killed in its place.
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: shared, mountPath: /shared}
            - {name: tls, mountPath: /etc/genopheno/tls, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: shared
          persistentVolumeClaim: {claimName: shared}
        - name: tls
          secret: {secretName: genopheno-tls, defaultMode: 0440}
        - name: scratch
          emptyDir: {}
