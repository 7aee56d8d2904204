apiVersion: batch/v1
kind: Job
metadata:
  name: rankspan-plan
spec:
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
        app.kubernetes.io/component: plan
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
        - name: plan
          image: rankspan
          command: [coordinator, plan, --out, /work/job.plan]
          args: [/input/table.csv]
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: work, mountPath: /work}
            - {name: table, mountPath: /input, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: work
          persistentVolumeClaim: {claimName: rankspan-batch}
        - name: table
          secret: {secretName: rankspan-batch-table, defaultMode: 0440}
        # A large spreadsheet is unpacked here.
        - name: tmp
          emptyDir: {}
