# Every pod of rankspan may ask DNS, call the coordinators, and be scraped from a
# namespace that has the label below. All else is shut, but for the next policy.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: rankspan
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: rankspan
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              rankspan-metrics: "true"
      ports:
        - port: 8080
  egress:
    # Clusters differ in where their DNS runs.
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: rankspan
              app.kubernetes.io/component: coordinator
      ports:
        - port: 7070
        - port: 7170
---
# Coordinators take calls from the pods of rankspan, and Raft only from each other.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: rankspan-coordinator
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: rankspan
      app.kubernetes.io/component: coordinator
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: rankspan
      ports:
        - port: 7070
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: rankspan
              app.kubernetes.io/component: coordinator
      ports:
        - port: 7170
