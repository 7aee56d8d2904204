# A standing cluster. It needs the Secrets that docs/operating/kubernetes.md makes.
# Host names are relative to the namespace, so any namespace will do.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - services.yaml
  - coordinator.yaml
  - worker.yaml
  - network-policies.yaml
labels:
  - pairs:
      app.kubernetes.io/name: rankspan
images:
  - name: rankspan
    newTag: dev
