# One job without a server: plan, then shard, then merge. Kubernetes cannot order
# Jobs, so the last two start suspended. scripts/k8s-batch.sh resumes each in turn.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - volume.yaml
  - plan.yaml
  - shard.yaml
  - merge.yaml
  - network-policy.yaml
labels:
  - pairs:
      app.kubernetes.io/name: rankspan-batch
    includeTemplates: true
images:
  - name: rankspan
    newTag: dev
# A Secret holds bytes. A ConfigMap would hold YAML text, which changes or refuses some characters.
secretGenerator:
  - name: rankspan-batch-table
    files: [table.csv]
    options:
      disableNameSuffixHash: true
