# One server. Choose by GPU: docker compose --profile nvidia up, or mesa, or software for none.
name: fieldcast

x-server: &server
  build: { context: ../.., dockerfile: deploy/docker/Dockerfile }
  command: serve --lan ${FIELDCAST_ARGS:-}
  environment: [FIELDCAST_GUEST_TOKEN, FIELDCAST_OPERATOR_TOKEN]
  ports: ["8080:8080", "8443:8443"]
  volumes: ["state:/var/lib/fieldcast", "${FIELDCAST_SHOWS:-./shows}:/shows:ro"]
  restart: unless-stopped
  stop_grace_period: 30s
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: local }

services:
  nvidia:
    <<: *server
    profiles: [nvidia]
    deploy:
      resources:
        reservations:
          devices: [{ driver: nvidia, count: 1, capabilities: [gpu, graphics, utility, video, compute] }]

  # AMD and Intel. RENDER_GROUP is the number that `stat -c %g /dev/dri/renderD128` prints.
  mesa:
    <<: *server
    profiles: [mesa]
    devices: ["/dev/dri:/dev/dri"]
    group_add: ["${RENDER_GROUP:-video}"]

  software:
    <<: *server
    profiles: [software]

volumes:
  state:
