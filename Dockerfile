# One image for every Airflow service in docker-compose.yml. It has no Spark or Java.
FROM python:3.11-slim-bookworm AS build

WORKDIR /source
COPY . .
RUN python -m venv /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir --constraint constraints.txt ".[airflow,postgres]"

FROM python:3.11-slim-bookworm

COPY --from=build /opt/venv /opt/venv
COPY dags /opt/lineabase/dags
COPY plugins /opt/lineabase/plugins

# The services run under the workspace owner's id, which has no entry in /etc/passwd. USER and HOME stand in for
# one, and group 0 may write Airflow's home.
ENV PATH=/opt/venv/bin:$PATH \
    AIRFLOW_HOME=/opt/airflow \
    HOME=/opt/airflow \
    USER=airflow \
    LINEABASE_IMAGE=1 \
    PYTHONUNBUFFERED=1
RUN install --directory --owner 50000 --group 0 --mode 775 /opt/airflow /opt/airflow/logs

USER 50000:0
WORKDIR /opt/airflow
CMD ["airflow", "--help"]
