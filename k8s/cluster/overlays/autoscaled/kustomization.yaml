# Adds workers while they are busy. It needs the cluster's metrics server.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
  - autoscaler.yaml
patches:
  # Otherwise each apply would undo the autoscaler's choice.
  - target: {kind: Deployment}
    patch: |-
      - {op: remove, path: /spec/replicas}
