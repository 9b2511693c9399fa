# From the repository's root, with POSTGRES_PASSWORD and HOOKLINE_SECRET_KEY added to .env:
#   docker compose --env-file .env -f deploymentTemplates/compose.yaml up -d
name: hookline

services:
  hookline:
    build:
      context: ..
      dockerfile: deploymentTemplates/Dockerfile
    env_file: ../.env
    environment:
      PORT: '3978'
      HOST: 0.0.0.0
      DATABASE_URL: postgres://hookline:${POSTGRES_PASSWORD}@postgres/hookline
      HOOKLINE_SECRET_KEY: ${HOOKLINE_SECRET_KEY:?Make one with openssl rand -base64 32}
    ports:
      # For the proxy on this machine that provides https.
      - 127.0.0.1:3978:3978
    depends_on:
      postgres:
        condition: service_healthy
    stop_grace_period: 35s
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: hookline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Make one with openssl rand -hex 24}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, hookline]
      interval: 5s
    restart: unless-stopped

volumes:
  postgres:
