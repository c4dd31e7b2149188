# An origin for the room on port 8080, and edges for the audience on 8081 and 8082, joined by NATS.
# FIELDCAST_GPU is nvidia, mesa or software; give the same word to --profile:
#
#   FIELDCAST_GPU=mesa docker compose -f compose.edges.yaml --profile mesa up
name: fieldcast

x-edge: &edge
  build: { context: ../.., dockerfile: deploy/docker/Dockerfile }
  command: edge --nats nats://nats:4222 --lan
  depends_on: [nats]
  networks: [default, bus]
  restart: unless-stopped
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: local }

services:
  origin:
    extends: { file: compose.yaml, service: "${FIELDCAST_GPU:-software}" }
    command: serve --lan --nats nats://nats:4222 ${FIELDCAST_ARGS:-}
    depends_on: [nats]
    networks: [default, bus]

  # Whoever can reach it can read the show, so it has no port outside.
  nats:
    image: nats:2
    networks: [bus]
    restart: unless-stopped
    logging: { driver: local }

  edge-1:
    <<: *edge
    ports: ["8081:8080"]

  edge-2:
    <<: *edge
    ports: ["8082:8080"]

networks:
  bus: { internal: true }

volumes:
  state:
