apiVersion: batch/v1
kind: Job
metadata:
  name: rankspan-merge
spec:
  suspend: true
  backoffLimit: 2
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
        app.kubernetes.io/component: merge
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
      # The image has no tar for kubectl cp, and a log mixes the two output streams.
      # So the log of "save" holds the warnings, and that of "print" only the result.
      initContainers:
        - name: save
          image: rankspan
          command: [coordinator, merge, /work/job.plan, /work/parts, --out, /work/result]
          args: [--format, csv]
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: work, mountPath: /work}
      containers:
        - name: print
          image: rankspan
          command: [coordinator, merge, /work/job.plan, /work/parts, --quiet]
          args: [--format, csv]
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: work, mountPath: /work}
      volumes:
        - name: work
          persistentVolumeClaim: {claimName: rankspan-batch}
