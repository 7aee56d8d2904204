# The plan, the parts and the result. Shards on many nodes write here at once.
# Many CSI drivers apply no fsGroup to a ReadWriteMany volume. The storage class must
# then make one that user 65532 can write to: see docs/operating/kubernetes.md.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: rankspan-batch
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 1Gi
