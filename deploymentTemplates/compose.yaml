# From the repository's root, after `hookline setup --host compose`:
#   docker compose --env-file .env -f deploymentTemplates/compose.yaml up -d
# In .env, a password that holds $ or # goes in single quotes.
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
      DATABASE_URL: postgres://hookline@postgres/hookline
      # Apart from the URL, in which some characters would need escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD}
      HOOKLINE_SECRET_KEY: ${HOOKLINE_SECRET_KEY:?Run hookline setup --host compose}
      HOOKLINE_OLD_SECRET_KEYS: ${HOOKLINE_OLD_SECRET_KEYS:-}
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
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Run hookline setup --host compose}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, hookline]
      interval: 5s
    restart: unless-stopped

volumes:
  postgres:
