# Three coordinators and any number of workers on one machine. docs/cluster.md has the steps.
x-node: &node
  image: ${IMAGE:-nullswarm}
  user: ${OWNER:?set OWNER to the UID:GID that owns the settings files}
  read_only: true
  cap_drop: [ALL]
  # Docker resolves the running services itself. With no outside DNS server to ask,
  # the look-up of a stopped service fails at once.
  dns: [127.0.0.1]

x-coordinator: &coordinator
  <<: *node
  command: [coordinator, --data, /data]
  environment:
    NULLSWARM_CONFIG: /coordinator.yaml
  restart: unless-stopped
  healthcheck:
    test: [CMD, /nullswarm, health]
    interval: 30s
    start_period: 1m

services:
  coordinator-1:
    <<: *coordinator
    volumes: ["./cluster/coordinator-1.yaml:/coordinator.yaml:ro", "./data/1:/data"]
  coordinator-2:
    <<: *coordinator
    volumes: ["./cluster/coordinator-2.yaml:/coordinator.yaml:ro", "./data/2:/data"]
  coordinator-3:
    <<: *coordinator
    volumes: ["./cluster/coordinator-3.yaml:/coordinator.yaml:ro", "./data/3:/data"]

  worker:
    <<: *node
    command: [worker, --config, /worker.yaml, --workers, "${WORKER_CORES:-1}"]
    volumes: ["./cluster/worker.yaml:/worker.yaml:ro"]
    restart: unless-stopped
    stop_grace_period: 30s

  client:
    <<: *node
    profiles: [client]
    environment:
      NULLSWARM_CONFIG: /client.yaml
    working_dir: /work
    volumes: ["./cluster/client.yaml:/client.yaml:ro", "./work:/work"]

networks:
  default:
    internal: true
