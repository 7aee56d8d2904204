apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: rankspan-worker
  labels:
    app.kubernetes.io/name: rankspan
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: rankspan-worker}
  minReplicas: 1
  maxReplicas: 16
  metrics:
    # A worker with shards uses all of its request, so a long job doubles the workers at each step.
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 50}
