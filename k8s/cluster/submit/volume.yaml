apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: rankspan-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 1Gi
