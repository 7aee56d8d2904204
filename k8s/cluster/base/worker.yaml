apiVersion: apps/v1
kind: Deployment
metadata:
  name: rankspan-worker
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: rankspan
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: rankspan
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: rankspan
          command: [worker, run]
          env:
            - name: RANKSPAN_ADDR
              value: >-
                rankspan-coordinator-0.rankspan-coordinator:7070,
                rankspan-coordinator-1.rankspan-coordinator:7070,
                rankspan-coordinator-2.rankspan-coordinator:7070
            - name: RANKSPAN_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            # One thread for each CPU of the limit, rounded up.
            - name: RANKSPAN_THREADS
              valueFrom:
                resourceFieldRef: {resource: limits.cpu, divisor: "1"}
            - {name: RANKSPAN_HTTP_LISTEN, value: "0.0.0.0:8080"}
            - {name: RANKSPAN_TLS_DIR, value: /tls}
          ports:
            - {name: http, containerPort: 8080}
          livenessProbe:
            httpGet: {path: /livez, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            requests: {cpu: "2", memory: 512Mi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: rankspan-worker-tls, defaultMode: 0440}
