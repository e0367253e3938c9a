# The whole pipeline on one machine; docs/operating/deploy.md tells how to use it.
# Kafka and Redis have no password here, so their ports are published on loopback only.
name: reslot

x-reslot: &reslot
  image: reslot:latest
  pull_policy: never
  environment: &environment
    RESLOT_BROKERS: kafka:19092
    RESLOT_REDIS: redis://redis:6379
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: *reslot
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    setup: {condition: service_completed_successfully}
    redis: {condition: service_healthy}
  healthcheck:
    test: [CMD, is-ready, "9100"]
    interval: 5s
    timeout: 3s
    start_period: 60s

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://localhost:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"

  redis:
    image: redis:7.2
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --appendfsync, everysec, --maxmemory-policy, noeviction]
    ports: ["127.0.0.1:${REDIS_PORT:-6379}:6379"]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      start_period: 60s

  # It builds the image that the others use, and waits for Kafka by itself.
  setup:
    <<: *reslot
    build: {context: ../.., dockerfile: deploy/docker/Dockerfile}
    pull_policy: build
    command: [setup, --wait, "180"]
    depends_on: [kafka]

  ingest:
    <<: *service
    command: [ingest, --listen, ":9100"]

  planner:
    <<: *service
    command: [planner, --listen, ":9100"]

  executor:
    <<: *service
    command: [executor, --listen, ":9100"]

  # Its secrets come from .env. It does not start without one.
  gateway:
    <<: *service
    command: [gateway, --listen, ":9100"]
    ports: ["${GATEWAY_ADDRESS:-127.0.0.1:8081}:9100"]
    environment:
      <<: *environment
      RESLOT_DEVICE_TOKEN:
      RESLOT_ERP_TOKEN:
      RESLOT_WEBHOOK_SECRET:

  web:
    <<: *reslot
    restart: unless-stopped
    command: [web, --listen, ":8080"]
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: *environment
      RESLOT_WEB_TOKEN: "${RESLOT_WEB_TOKEN:?put a token in .env, as docs/operating/deploy.md shows}"
    depends_on:
      setup: {condition: service_completed_successfully}
      redis: {condition: service_healthy}

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitor]
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["../prometheus:/etc/prometheus:ro"]

volumes:
  kafka:
  redis:
