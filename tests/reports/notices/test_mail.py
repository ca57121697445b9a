import ipaddress
import re
import ssl
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lineabase.reports import mail

OPERATORS = ["guardia@example.org", "jefa@example.org"]


@pytest.fixture
def certificate(tmp_path):
    """A self-signed certificate for 127.0.0.1: its file, and a server context that presents it."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name.from_rfc4514_string("CN=test")
    now = datetime.now(UTC)
    signed = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]), False)
        .sign(key, hashes.SHA256())
    )
    pem, path = serialization.Encoding.PEM, tmp_path / "server.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(private + signed.public_bytes(pem))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return path, context


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (" Ana@Example.org ", ["ana@example.org"]),
        ("b@example.org; a@example.org,b@example.org;", ["a@example.org", "b@example.org"]),
        ("o'neil+ddv@example.org", ["o'neil+ddv@example.org"]),
        (None, []),
        ("sin correo", []),
        ("a@example.org, pendiente", []),
        ("a@example.org\r\nBcc: b@example.org", []),
        ("=?utf-8?q?a=0ABcc=3A_b?=@example.org", []),
        ("a" * 250 + "@example.org", []),
    ],
)
def test_only_plain_addresses_are_taken_from_a_cell(cell, expected):
    assert mail.addresses(cell) == expected


@settings(derandomize=True, deadline=None, database=None)
@given(st.text())
@example("x\r\nBcc: b@example.org")
@example("=?utf-8?q?x=0D=0ABcc=3A_b@example.org?=")
@example("ñ" * 2000)
@example("lecturas_a\udcf1o.csv")
def test_no_text_adds_a_header_or_an_overlong_line(text):
    content = mail.compose("ASIC <asic@example.org>", ["a@example.org"], text, text)
    plain = mail.compose("ASIC <asic@example.org>", ["a@example.org"], "subject", "body")
    assert message_from_bytes(content).keys() == message_from_bytes(plain).keys()
    assert max(map(len, content.splitlines())) <= 998


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Requiring AUTH")
@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_login_over_an_encrypted_connection(security, configure, start_smtp, mailbox, certificate, monkeypatch):
    path, context = certificate

    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"asic", b"right"), handled=False)

    encryption = {"tls_context": context} if security == "starttls" else {"ssl_context": context}
    start_smtp(authenticator=check, auth_required=True, auth_require_tls=security == "starttls", **encryption)
    workspace = configure(security=security, username="asic", operators=OPERATORS)

    monkeypatch.delenv(mail.PASSWORD_VARIABLE, raising=False)
    assert "$LINEABASE_SMTP_PASSWORD is not set" in mail.alert_operators(workspace, "s", "b")
    monkeypatch.setenv(mail.PASSWORD_VARIABLE, "right")
    assert "certificate verify failed" in mail.alert_operators(workspace, "s", "b")
    monkeypatch.setenv("SSL_CERT_FILE", str(path))
    monkeypatch.setenv(mail.PASSWORD_VARIABLE, "wrong")
    assert re.search("answered 535.*use a relay", mail.alert_operators(workspace, "s", "b"))
    assert mailbox.take() == []

    monkeypatch.setenv(mail.PASSWORD_VARIABLE, "right")
    assert "delivered" in mail.alert_operators(workspace, "s", "b")
    assert [recipients for recipients, _ in mailbox.take()] == [OPERATORS]


def test_a_relay_needs_encryption_and_no_login(configure, start_smtp, mailbox, certificate, monkeypatch):
    path, context = certificate
    start_smtp(tls_context=context, require_starttls=True)
    monkeypatch.setenv("SSL_CERT_FILE", str(path))
    monkeypatch.delenv(mail.PASSWORD_VARIABLE, raising=False)
    mail.alert_operators(configure(security="starttls", operators=OPERATORS), "s", "b")
    assert [recipients for recipients, _ in mailbox.take()] == [OPERATORS]


def test_an_alert_that_one_operator_did_not_get_is_left_for_that_one_alone(configure, start_smtp, mailbox):
    start_smtp()
    mailbox.replies = {OPERATORS[1]: "452 4.2.2 mailbox full"}
    workspace = configure(operators=OPERATORS)
    mail.alert_operators(workspace, "s", "b")
    [path] = workspace.outbox.iterdir()
    assert ([to for to, _ in mailbox.take()], message_from_bytes(path.read_bytes())["To"]) == (
        [OPERATORS[:1]],
        OPERATORS[1],
    )


def test_starttls_never_falls_back_to_clear_text(configure, start_smtp, mailbox):
    start_smtp()
    assert "STARTTLS" in mail.alert_operators(configure(security="starttls", operators=OPERATORS), "s", "b")
    assert mailbox.take() == []


def test_accents_reach_a_server_that_takes_only_ascii(configure, start_smtp, mailbox):
    start_smtp(decode_data=True, enable_SMTPUTF8=False)
    mail.alert_operators(configure(operators=OPERATORS), "Liquidación", "día\n.\nañejo")
    [(_, message)] = mailbox.take()
    assert (message["Subject"], message.get_content().split()) == ("Liquidación", ["día", ".", "añejo"])


@pytest.mark.parametrize(
    "given", [{"host": None, "operators": OPERATORS}, {"operators": OPERATORS}, {}], ids=["no server", "down", "nobody"]
)
def test_an_alert_that_is_not_sent_is_in_the_outbox(configure, given):
    workspace = configure(**given)
    assert "outbox" in mail.alert_operators(workspace, "settle failed", "the cause")
    [path] = workspace.outbox.iterdir()
    message = message_from_bytes(path.read_bytes(), policy=policy.default)
    assert (message["Subject"], message.get_content().strip()) == ("settle failed", "the cause")
