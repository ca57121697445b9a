# lineabase under Airflow, on one host. `python3 scripts/write_env.py WORKSPACE` makes .env; see docs/deployment.md.
name: lineabase

x-airflow-environment: &airflow-environment
  AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: postgresql+psycopg2://airflow:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/airflow
  AIRFLOW__CORE__AUTH_MANAGER: airflow.providers.fab.auth_manager.fab_auth_manager.FabAuthManager
  AIRFLOW__CORE__EXECUTOR: LocalExecutor
  # Three tasks follow `publish`, and the monthly report may run beside them.
  AIRFLOW__CORE__PARALLELISM: "4"
  AIRFLOW__CORE__DAGS_FOLDER: /opt/lineabase/dags
  AIRFLOW__CORE__PLUGINS_FOLDER: /opt/lineabase/plugins
  AIRFLOW__CORE__LOAD_EXAMPLES: "false"
  AIRFLOW__CORE__DEFAULT_TIMEZONE: America/Bogota
  AIRFLOW__CORE__HOSTNAME_CALLABLE: socket.gethostname
  AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
  AIRFLOW__CORE__FERNET_KEY: ${AIRFLOW_FERNET_KEY:?set it in .env}
  AIRFLOW__API__SECRET_KEY: ${AIRFLOW_SECRET_KEY:?set it in .env}
  AIRFLOW__API__BASE_URL: ${AIRFLOW_PUBLIC_URL:-http://127.0.0.1:${AIRFLOW_PORT:-8080}}
  AIRFLOW__API_AUTH__JWT_SECRET: ${AIRFLOW_JWT_SECRET:?set it in .env}
  # A settlement keeps every core busy, and the API server must still get to answer its heartbeats.
  AIRFLOW__WORKERS__EXECUTION_API_TIMEOUT: "30"
  LINEABASE_WORKSPACE: ${LINEABASE_WORKSPACE:?set it in .env}
  LINEABASE_DAILY_SCHEDULE: ${LINEABASE_DAILY_SCHEDULE:-}
  LINEABASE_MONTHLY_SCHEDULE: ${LINEABASE_MONTHLY_SCHEDULE:-}
  LINEABASE_WEEKLY_SCHEDULE: ${LINEABASE_WEEKLY_SCHEDULE:-}
  LINEABASE_LAG_DAYS: ${LINEABASE_LAG_DAYS:-}
  LINEABASE_PULL: ${LINEABASE_PULL:-}
  LINEABASE_RETRIES: ${LINEABASE_RETRIES:-}
  DO_NOT_TRACK: "1"

x-airflow: &airflow
  build: .
  user: "${LINEABASE_UID:?set it in .env}:0"
  init: true
  restart: unless-stopped
  environment: *airflow-environment
  volumes:
    - &logs airflow-logs:/opt/airflow/logs
  depends_on: &after-init
    init:
      condition: service_completed_successfully

# At the host's own path: a publication records where it was made, and from another path a run would publish again.
x-workspace: &workspace
  type: bind
  source: ${LINEABASE_WORKSPACE:?set it in .env}
  target: ${LINEABASE_WORKSPACE:?set it in .env}
  bind:
    create_host_path: false

# The scheduler runs the tasks. The DAG processor sends the alert for a task that was killed.
x-writer: &writer
  <<: *airflow
  environment:
    <<: *airflow-environment
    LINEABASE_POSTGRES_URL: postgresql://lineabase:${MARTS_PASSWORD:-${POSTGRES_PASSWORD:?set it in .env}}@marts:5433/lineabase
    LINEABASE_SMTP_PASSWORD: ${LINEABASE_SMTP_PASSWORD:-}
    # For `pull`. The services talk to each other over plain HTTP, which does not go through it.
    HTTPS_PROXY: ${HTTPS_PROXY:-}
    NO_PROXY: ${NO_PROXY:-}
  volumes:
    - *logs
    - *workspace

x-health: &health
  interval: 30s
  timeout: 30s
  retries: 5
  start_period: 60s

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: airflow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_DB: airflow
    volumes:
      - postgres-data:/var/lib/postgresql/data
    healthcheck:
      <<: *health
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, airflow]
      interval: 5s

  # The analysts' server. It is apart from Airflow's, so that they can neither reach nor slow that one.
  marts:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: lineabase
      POSTGRES_PASSWORD: ${MARTS_PASSWORD:-${POSTGRES_PASSWORD:?set it in .env}}
      POSTGRES_DB: lineabase
      PGPORT: "5433"
    volumes:
      - marts-data:/var/lib/postgresql/data
    ports:
      - 127.0.0.1:${MARTS_PORT:-5433}:5433
    healthcheck:
      <<: *health
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5433", --username, lineabase]
      interval: 5s

  init:
    <<: *airflow
    restart: "no"
    environment:
      <<: *airflow-environment
      ADMIN_PASSWORD: ${AIRFLOW_ADMIN_PASSWORD:?set it in .env}
    command:
      - sh
      - -c
      - >-
        airflow db migrate &&
        airflow users create --username admin --role Admin --password="$$ADMIN_PASSWORD"
        --firstname lineabase --lastname admin --email admin@lineabase.invalid
    depends_on:
      postgres:
        condition: service_healthy

  api-server:
    <<: *airflow
    command: [airflow, api-server, --host, 0.0.0.0, --port, "8080", --proxy-headers]
    environment:
      <<: *airflow-environment
      # The senders whose X-Forwarded-Proto and X-Forwarded-For are believed.
      FORWARDED_ALLOW_IPS: ${AIRFLOW_TRUSTED_PROXIES:-}
    ports:
      - 127.0.0.1:${AIRFLOW_PORT:-8080}:8080
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8080/api/v2/monitor/health")

  scheduler:
    <<: *writer
    # The API server reads task logs from the shared volume.
    command: [airflow, scheduler, --skip-serve-logs]
    stop_grace_period: 2m
    depends_on:
      <<: *after-init
      api-server:
        condition: service_healthy
    healthcheck:
      <<: *health
      test: [CMD, airflow, jobs, check, --job-type, SchedulerJob, --local]

  dag-processor:
    <<: *writer
    command: [airflow, dag-processor]
    healthcheck:
      <<: *health
      test: [CMD, airflow, jobs, check, --job-type, DagProcessorJob, --local]

  site:
    image: nginx:stable-alpine
    user: "${LINEABASE_UID:?set it in .env}:0"
    restart: unless-stopped
    command: [nginx, -e, stderr, -c, /opt/lineabase/deploy/nginx.conf]
    read_only: true
    tmpfs:
      - /run/site:mode=1777
    volumes:
      - ./deploy/nginx.conf:/opt/lineabase/deploy/nginx.conf:ro
      # Only site/: the rest of the workspace is confidential.
      - <<: *workspace
        source: ${LINEABASE_WORKSPACE:?set it in .env}/site
        target: /workspace/site
        read_only: true
    ports:
      - 127.0.0.1:${SITE_PORT:-8081}:8081
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8081/healthz"]

volumes:
  airflow-logs:
  marts-data:
  postgres-data:
