# Gives each coordinator its name. A node is ready only once there is a leader, and
# to elect one the nodes must find each other first.
apiVersion: v1
kind: Service
metadata:
  name: rankspan-coordinator
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: rankspan
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
    - {name: raft, port: 7170, targetPort: raft}
---
# One address for clients. Any ready coordinator sends them on to the leader.
apiVersion: v1
kind: Service
metadata:
  name: rankspan
spec:
  selector:
    app.kubernetes.io/name: rankspan
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
