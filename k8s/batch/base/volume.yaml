# The plan, the parts and the result. Shards on many nodes write here at once.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: rankspan-batch
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 1Gi
