apiVersion: batch/v1
kind: Job
metadata:
  name: rankspan-submit
spec:
  backoffLimit: 4
  podFailurePolicy:
    rules:
      # An eviction is not the pod's fault, and uses up no retry.
      - action: Ignore
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      # Exit 2 means that a retry cannot help.
      - action: FailJob
        onExitCodes: {operator: In, values: [2]}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: rankspan
        app.kubernetes.io/component: client
    spec:
      restartPolicy: Never
      # As process 1, the program would exit 2 after a crash too.
      shareProcessNamespace: true
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        - name: save
          image: rankspan
          command: [coordinator, submit, --job-id, $(JOB), --out, /results/$(JOB).csv]
          args: [/input/table.csv, --method, full]
          env:
            # With the Job's uid as its id, a retry joins the job and makes no second one.
            - name: JOB
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']"}
            - {name: RANKSPAN_ADDR, value: "rankspan:7070"}
            - {name: RANKSPAN_TLS_DIR, value: /tls}
            - {name: RANKSPAN_CONNECT_TIMEOUT, value: 5m}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: table, mountPath: /input, readOnly: true}
            - {name: results, mountPath: /results}
            - {name: tmp, mountPath: /tmp}
      # The image has no tar for kubectl cp, so the log shows the result too.
      containers:
        - name: print
          image: rankspan
          command: [coordinator, result, $(JOB)]
          env:
            - name: JOB
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']"}
            - {name: RANKSPAN_ADDR, value: "rankspan:7070"}
            - {name: RANKSPAN_TLS_DIR, value: /tls}
            - {name: RANKSPAN_CONNECT_TIMEOUT, value: 5m}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: rankspan-client-tls, defaultMode: 0440}
        - name: table
          secret: {secretName: rankspan-table, defaultMode: 0440}
        - name: results
          persistentVolumeClaim: {claimName: rankspan-results}
        # A large spreadsheet is unpacked here.
        - name: tmp
          emptyDir: {}
