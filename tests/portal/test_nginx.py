"""deploy/nginx-portals.conf, run on loopback with a certificate and logins of the test's own."""

import os
import shutil
import socket
import ssl
import subprocess
import time

import httpx
import pytest
from support import REPOSITORY

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
pytestmark = [
    pytest.mark.services,
    pytest.mark.skipif(not (NGINX and shutil.which("openssl")), reason="needs nginx and openssl"),
]
PASSWORD = "of this test"


def openssl(*arguments):
    return subprocess.run(["openssl", *arguments], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def server(portal, tmp_path):
    shutil.copytree(portal, tmp_path / "portals" / "SIM03C")
    (tmp_path / "portals" / "RIVAL").mkdir()
    (tmp_path / "portals" / "RIVAL" / "index.html").write_text("the rival's")
    (tmp_path / "lineabase.toml").touch()
    openssl(
        *["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-subj", "/CN=test"],
        *[
            "-addext",
            "subjectAltName=IP:127.0.0.1",
            "-keyout",
            tmp_path / "portals.key",
            "-out",
            tmp_path / "portals.crt",
        ],
    )
    digest = openssl("passwd", "-6", PASSWORD)
    logins = ("gerencia@SIM03C", "RIVAL", "mistyped@", "mistyped@..")
    (tmp_path / "portals.htpasswd").write_text("".join(f"{login}:{digest}" for login in logins))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    text = (REPOSITORY / "deploy" / "nginx-portals.conf").read_text().replace(":8443", f":{port}")
    for folder in ("/run/portals", "/etc/lineabase", "/workspace"):
        text = text.replace(f" {folder}/", f" {tmp_path}/")
    # As root, nginx would give its workers to a user who cannot read pytest's folder.
    (tmp_path / "nginx.conf").write_text(("user root;\n" if os.geteuid() == 0 else "") + text)

    trusted = ssl.create_default_context(cafile=tmp_path / "portals.crt")
    with subprocess.Popen([NGINX, "-e", "stderr", "-c", tmp_path / "nginx.conf"]) as nginx:
        try:
            while not (tmp_path / "nginx.pid").exists():
                assert nginx.poll() is None
                time.sleep(0.02)
            with httpx.Client(base_url=f"https://127.0.0.1:{port}", verify=trusted, trust_env=False) as client:
                yield client
        finally:
            nginx.terminate()


def test_a_login_gets_its_own_portal_and_nothing_else(server, portal):
    def get(path, login="gerencia@SIM03C", password=PASSWORD):
        return server.get(path, auth=(login, password))

    assert [server.get(path).status_code for path in ("/", "/predios.csv", "/estilo.css")] == [401] * 3
    assert get("/", password="wrong").status_code == get("/", login="SIM03C").status_code == 401

    home = get("/")
    assert home.content == (portal / "index.html").read_bytes() and "no-store" in home.headers["Cache-Control"]
    assert get("/predios/Ddv0005/Ddv0005_dias.csv").headers["Content-Type"] == "text/csv; charset=utf-8"
    assert get("/", login="RIVAL").text == "the rival's"
    for path in ("/SIM03C/index.html", "/predios.csv", "/%2e%2e/SIM03C/index.html", "/%2e%2e/%2e%2e/lineabase.toml"):
        assert get(path, login="RIVAL").status_code in (400, 404)
    for login in ("mistyped@", "mistyped@.."):
        assert [get(path, login).status_code for path in ("/SIM03C/index.html", "/lineabase.toml")] == [404, 404]
