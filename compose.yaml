# Three coordinators and two workers, with mutual TLS. See docs/using/install.md.
#
#   docker build -t rankspan:dev .
#   docker compose up -d
#   docker compose run --rm -T client submit - --method full < examples/hospitals.csv

x-container: &container
  image: ${RANKSPAN_IMAGE:-rankspan:dev}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-daemon: &daemon
  <<: *container
  restart: unless-stopped
  depends_on:
    certs: {condition: service_completed_successfully}

x-coordinator: &coordinator
  <<: *daemon
  environment:
    RANKSPAN_PEERS: a=coordinator-a:7170,b=coordinator-b:7170,c=coordinator-c:7170
    RANKSPAN_LISTEN: 0.0.0.0:7070
    RANKSPAN_DATA_DIR: /data
    RANKSPAN_TLS_DIR: /certs/peer

x-addresses: &addresses coordinator-a:7070,coordinator-b:7070,coordinator-c:7070

services:
  # Makes the CA once, and renews the certificates at each start. Only this service sees the CA's key.
  certs:
    <<: *container
    command: [coordinator, certs, /certs, --hosts, "coordinator-a,coordinator-b,coordinator-c"]
    network_mode: none
    volumes: ["ca:/certs", "peer-tls:/certs/peer", "worker-tls:/certs/worker", "client-tls:/certs/client"]

  coordinator-a:
    <<: *coordinator
    command: [coordinator, serve, --id, a]
    volumes: ["data-a:/data", "peer-tls:/certs/peer:ro"]

  coordinator-b:
    <<: *coordinator
    command: [coordinator, serve, --id, b]
    volumes: ["data-b:/data", "peer-tls:/certs/peer:ro"]

  coordinator-c:
    <<: *coordinator
    command: [coordinator, serve, --id, c]
    volumes: ["data-c:/data", "peer-tls:/certs/peer:ro"]

  worker:
    <<: *daemon
    command: [worker, run]
    environment:
      RANKSPAN_ADDR: *addresses
      RANKSPAN_TLS_DIR: /certs/worker
    volumes: ["worker-tls:/certs/worker:ro"]
    deploy:
      replicas: 2

  # Started only by "run".
  client:
    <<: *container
    profiles: [client]
    entrypoint: [coordinator]
    command: [status]
    environment:
      RANKSPAN_ADDR: *addresses
      RANKSPAN_TLS_DIR: /certs/client
      RANKSPAN_CONNECT_TIMEOUT: 1m
    volumes: ["client-tls:/certs/client:ro"]
    tmpfs: ["/tmp:mode=1777"]

volumes:
  ca:
  peer-tls:
  worker-tls:
  client-tls:
  data-a:
  data-b:
  data-c:
