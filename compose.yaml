# Untested: it has not been run. docs/install.md says what to put in .env.
x-arena: &arena
  build: .
  restart: unless-stopped
  init: true
  # Longer than the time that Arena takes to drain.
  stop_grace_period: 45s
  env_file: .env
  environment:
    ARENA_DATABASE_URL: postgresql://arena:${POSTGRES_PASSWORD:?Set it in .env}@postgres/arena
    ARENA_REDIS_URL: redis://redis
    ARENA_SECRET_KEY: ${ARENA_SECRET_KEY:?Set it in .env}
    ARENA_ADMIN_PASSWORD: ${ARENA_ADMIN_PASSWORD:?Set it in .env}
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *arena
    command: [gunicorn, --config=python:arena.gunicorn_config, --bind=0.0.0.0:8000]
    ports: ["127.0.0.1:8000:8000"]

  worker:
    <<: *arena
    command: [arena, worker]
    healthcheck:
      disable: true

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: arena
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=arena]
      interval: 3s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    # It holds wake-ups and short-lived counts; the database is the truth.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s
      retries: 20

volumes:
  database:
