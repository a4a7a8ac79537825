# From the project's root:  mvn package && MEDIA=/srv/video docker compose -f docker/compose.yaml up
name: streamfit

x-node: &node
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    STREAMFIT_ORIGIN: http://origin
    STREAMFIT_CACHE_SIZE: 5GB
    STREAMFIT_TRUSTED_PROXIES: private
    # The next segment belongs to another node, so making it ahead would make it twice.
    STREAMFIT_PREFETCH: "off"
  depends_on: [origin]
  mem_limit: 2g
  cap_drop: [ALL]
  stop_grace_period: 30s
  restart: unless-stopped

services:
  origin:
    image: nginx:1.28-alpine
    volumes:
      - ${MEDIA:?set MEDIA to a folder of videos}:/usr/share/nginx/html:ro
    restart: unless-stopped

  node1:
    <<: *node
    volumes: [cache1:/var/lib/streamfit]
  node2:
    <<: *node
    volumes: [cache2:/var/lib/streamfit]
  node3:
    <<: *node
    volumes: [cache3:/var/lib/streamfit]

  front:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    ports: ["${LISTEN:-127.0.0.1:8080}:8080"]
    volumes:
      - ./nginx/streamfit.conf:/etc/nginx/conf.d/default.conf:ro
      - ./nginx/nodes.conf:/etc/nginx/nodes.conf:ro
    # nginx looks the nodes up once, so it restarts when one of them is replaced.
    depends_on:
      node1: {condition: service_healthy, restart: true}
      node2: {condition: service_healthy, restart: true}
      node3: {condition: service_healthy, restart: true}
    restart: unless-stopped

volumes:
  cache1:
  cache2:
  cache3:
