apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: rankspan-coordinator
spec:
  # The nodes are those of RANKSPAN_PEERS: scale the workers, never this.
  replicas: 3
  serviceName: rankspan-coordinator
  # Started in order, the first pod would wait for ever for a majority.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: rankspan
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: rankspan
        app.kubernetes.io/component: coordinator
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
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels:
                  app.kubernetes.io/name: rankspan
                  app.kubernetes.io/component: coordinator
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: topology.kubernetes.io/zone
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: rankspan
                    app.kubernetes.io/component: coordinator
      containers:
        - name: coordinator
          image: rankspan
          command: [coordinator, serve]
          env:
            - name: RANKSPAN_ID
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: RANKSPAN_PEERS
              value: >-
                rankspan-coordinator-0=rankspan-coordinator-0.rankspan-coordinator:7170,
                rankspan-coordinator-1=rankspan-coordinator-1.rankspan-coordinator:7170,
                rankspan-coordinator-2=rankspan-coordinator-2.rankspan-coordinator:7170
            - {name: RANKSPAN_LISTEN, value: "0.0.0.0:7070"}
            - {name: RANKSPAN_RAFT_LISTEN, value: "0.0.0.0:7170"}
            - {name: RANKSPAN_HTTP_LISTEN, value: "0.0.0.0:8080"}
            - {name: RANKSPAN_ADVERTISE, value: "$(RANKSPAN_ID).rankspan-coordinator:7070"}
            - {name: RANKSPAN_DATA_DIR, value: /data/jobs}
            - {name: RANKSPAN_TLS_DIR, value: /tls}
            # Stored jobs are held in memory: raise this and the memory limit together.
            - {name: RANKSPAN_MAX_STORED_MIB, value: "256"}
          ports:
            - {name: grpc, containerPort: 7070}
            - {name: raft, containerPort: 7170}
            - {name: http, containerPort: 8080}
          # A node checks all its data before it answers.
          startupProbe:
            httpGet: {path: /livez, port: http}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /livez, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: rankspan-peer-tls, defaultMode: 0440}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 5Gi
---
# Two of three are a majority.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rankspan-coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: rankspan
      app.kubernetes.io/component: coordinator
