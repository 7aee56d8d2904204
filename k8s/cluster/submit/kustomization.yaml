# Submits table.csv to the cluster in the same namespace, and saves the result.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - volume.yaml
  - job.yaml
labels:
  - pairs:
      app.kubernetes.io/name: rankspan
images:
  - name: rankspan
    newTag: dev
# A Secret holds bytes. A ConfigMap would hold YAML text, which changes or refuses some characters.
secretGenerator:
  - name: rankspan-table
    files: [table.csv]
