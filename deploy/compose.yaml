# Put APP_SECRET and POSTGRES_PASSWORD in deploy/.env (`openssl rand -hex 32` makes each), then:
#   docker compose -f deploy/compose.yaml up --build
name: gatehouse

services:
  gatehouse:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    env_file: .env
    environment:
      APP_SECRET: ${APP_SECRET:?Set APP_SECRET in deploy/.env}
      DATABASE_URL: postgres://gatehouse:${POSTGRES_PASSWORD}@database/gatehouse
      FEATURES: ${FEATURES:-none}
      # A proxy on the host reaches the container from the network's gateway, not from 127.0.0.1.
      TRUST_PROXY: ${TRUST_PROXY:-${NETWORK:-172.29.80}.1}
    ports:
      # On loopback, for a proxy that does TLS.
      - 127.0.0.1:8080:8080
    volumes:
      - data:/app/data
    depends_on:
      database:
        condition: service_healthy
    restart: unless-stopped
    stop_grace_period: 15s

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: gatehouse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in deploy/.env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U gatehouse
      interval: 2s
      retries: 30
    restart: unless-stopped

# If this range is in use, give another's first three numbers as NETWORK in deploy/.env.
networks:
  default:
    ipam:
      config:
        - subnet: ${NETWORK:-172.29.80}.0/24
          gateway: ${NETWORK:-172.29.80}.1

volumes:
  data:
  database:
