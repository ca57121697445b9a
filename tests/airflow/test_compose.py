import re
import subprocess
import sys

import pytest
import yaml


@pytest.fixture(scope="module")
def compose_text(checkout):
    return (checkout / "docker-compose.yml").read_text()


@pytest.fixture(scope="module")
def services(compose_text):
    return yaml.safe_load(compose_text)["services"]


def test_the_file_meets_the_compose_schema(checkout):
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    checked = subprocess.run([*command, checkout / "docker-compose.yml"], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_only_airflow_the_marts_and_the_site_are_published_and_only_on_loopback(services):
    hosts = {name: [port.split(":")[0] for port in one["ports"]] for name, one in services.items() if "ports" in one}
    assert hosts == {"api-server": ["127.0.0.1"], "marts": ["127.0.0.1"], "site": ["127.0.0.1"]}


def test_every_lasting_service_has_a_health_check(services):
    assert [name for name, service in services.items() if "healthcheck" not in service] == ["init"]


def test_the_web_server_is_given_only_the_site_and_cannot_write_it(services):
    [mount] = [volume for volume in services["site"]["volumes"] if "WORKSPACE" in str(volume)]
    assert mount["source"].endswith("}/site") and mount["read_only"]


def test_the_writers_see_the_workspace_at_its_path_on_the_host(services):
    for service in (services["scheduler"], services["dag-processor"]):
        [mount] = [volume for volume in service["volumes"] if "WORKSPACE" in str(volume)]
        assert mount["source"] == mount["target"] == service["environment"]["LINEABASE_WORKSPACE"]


def test_the_proxy_reaches_the_tasks_and_is_not_in_the_way_of_the_api_server(services):
    environment = services["scheduler"]["environment"]
    assert (environment["HTTPS_PROXY"], environment["NO_PROXY"]) == ("${HTTPS_PROXY:-}", "${NO_PROXY:-}")
    assert environment["AIRFLOW__CORE__EXECUTION_API_SERVER_URL"].startswith("http://")
    assert "HTTP_PROXY" not in environment


def test_no_secret_has_a_default(services, checkout):
    secrets = {
        value
        for service in services.values()
        for name, value in service.get("environment", {}).items()
        if re.search("PASSWORD|SECRET|_KEY", name) and "SMTP" not in name
    }
    example = (checkout / ".env.example").read_text().splitlines()
    assert len(secrets) == 6
    for secret in secrets:
        required = re.fullmatch(r"(?:\$\{MARTS_PASSWORD:-)?\$\{(\w+):\?.+\}", secret)
        assert required and f"{required[1]}=" in example


def test_the_example_names_every_variable(compose_text, checkout):
    named = re.findall(r"^(?:# )?([A-Z_]+)=", (checkout / ".env.example").read_text(), re.MULTILINE)
    assert set(named) == set(re.findall(r"\$\{(\w+)", compose_text))


def test_the_image_is_given_files_that_exist_and_no_secret(checkout):
    rules = [line for line in (checkout / ".dockerignore").read_text().splitlines() if not line.startswith("#")]
    included = [rule[1:] for rule in rules if rule.startswith("!")]
    assert rules[0] == "*" and ".env" not in included
    assert [name for name in included if not (checkout / name).exists()] == []


def test_the_env_file_is_private_and_never_overwritten(checkout, tmp_path):
    (tmp_path / "lineabase.toml").touch()
    env_file = tmp_path / ".env"
    command = [sys.executable, checkout / "scripts/write_env.py", tmp_path, "--to", env_file]
    subprocess.run(command, check=True, capture_output=True)
    written = env_file.read_text()
    assert env_file.stat().st_mode & 0o077 == 0
    assert not re.search(r"^\w+=$", written, re.MULTILINE)
    assert subprocess.run(command, capture_output=True).returncode == 2
    assert env_file.read_text() == written
