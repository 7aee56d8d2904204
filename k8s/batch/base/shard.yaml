apiVersion: batch/v1
kind: Job
metadata:
  name: rankspan-shard
spec:
  suspend: true
  # Each pod finds its index in JOB_COMPLETION_INDEX. --count must equal completions.
  completionMode: Indexed
  completions: 4
  parallelism: 4
  backoffLimitPerIndex: 3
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
        app.kubernetes.io/component: shard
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
      containers:
        - name: shard
          image: rankspan
          command: [worker, shard, /work/job.plan, --out, /work/parts]
          args: [--count, "4"]
          env:
            # One thread for each CPU of the limit, rounded up.
            - name: RANKSPAN_THREADS
              valueFrom:
                resourceFieldRef: {resource: limits.cpu, divisor: "1"}
          resources:
            requests: {cpu: "1", memory: 256Mi}
            limits: {cpu: "1", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: work, mountPath: /work}
      volumes:
        - name: work
          persistentVolumeClaim: {claimName: rankspan-batch}
