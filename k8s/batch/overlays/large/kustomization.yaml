# Four CPUs for each shard. The threads follow the limit.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
patches:
  - target: {kind: Job, name: rankspan-shard}
    patch: |-
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value:
          requests: {cpu: "4", memory: 1Gi}
          limits: {cpu: "4", memory: 4Gi}
