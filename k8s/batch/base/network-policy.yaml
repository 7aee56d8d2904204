# These pods need no network at all.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: rankspan-batch
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: rankspan-batch
  policyTypes: [Ingress, Egress]
