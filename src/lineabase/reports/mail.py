"""Plain-text mail: through SMTP where the workspace names a server, and as .eml files in its outbox otherwise."""

import os
import re
import smtplib
import ssl
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from email import message_from_bytes, policy
from email.message import EmailMessage
from email.parser import BytesHeaderParser
from email.utils import format_datetime, make_msgid, parseaddr
from typing import Self
from uuid import uuid4

from lineabase.workspace import Workspace, clock, durable
from lineabase.workspace.errors import LineabaseError

PASSWORD_VARIABLE = "LINEABASE_SMTP_PASSWORD"
TIMEOUT_SECONDS = 30
LONGEST_LINE_BYTES = 998  # RFC 5322, 2.1.1
LONGEST_ADDRESS = 254  # RFC 5321, 4.5.3.1.3
# No quotes, comments, spaces or `=?`: nothing that a header parser could read as more than one mailbox.
ADDRESS = re.compile(r"[a-z0-9_%+'&=-]+(\.[a-z0-9_%+'&=-]+)*@[a-z0-9-]+(\.[a-z0-9-]+)*", re.IGNORECASE | re.ASCII)


class MailError(LineabaseError):
    """The mail was not sent, and no other would be: the server is down or the settings are wrong."""


class MailRefusedError(MailError):
    """The server refused this mail, and may take others."""


def addresses(text: str | None) -> list[str]:
    """The addresses in a cell, split by commas or semicolons. None at all if any part is not a plain address."""
    parts = [part.strip() for part in re.split("[,;]", text or "") if part.strip()]
    if not all(len(part) <= LONGEST_ADDRESS and ADDRESS.fullmatch(part) for part in parts):
        return []
    return sorted({part.lower() for part in parts})


def compose(sender: str, recipients: Sequence[str], subject: str, body: str) -> bytes:
    """The mail as it travels. Its Message-ID is fixed here, so a second delivery of it is known as the same mail."""
    sender_address = parseaddr(sender)[1]
    if not sender.isprintable() or not ADDRESS.fullmatch(sender_address):
        raise MailError(f"{sender!r} is not a mail address; correct `sender` under [mail] in lineabase.toml.")
    for recipient in recipients:
        if not ADDRESS.fullmatch(recipient):
            raise MailError(f"{recipient!r} is not a plain mail address; write it as name@example.org.")
    # A file's name need not be valid Unicode.
    subject, body = (text.encode(errors="replace").decode() for text in (subject, body))
    message = EmailMessage(policy.SMTP)
    message["From"] = sender
    if recipients:
        message["To"] = ", ".join(recipients)
    # The library decodes `=?utf-8?...?=` in what it is given, and that could hide a line break.
    message["Subject"] = " ".join(subject.replace("=?", "= ?").split())
    message["Date"] = format_datetime(datetime.now(clock.BOGOTA))
    message["Message-ID"] = make_msgid(domain=sender_address.partition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    fits = max(map(len, body.encode().splitlines()), default=0) <= LONGEST_LINE_BYTES
    message.set_content(body, cte="8bit" if fits else "base64")
    return message.as_bytes()


class Courier:
    """Delivers any number of mails over one connection, opened when the first needs it."""

    def __init__(self, workspace: Workspace) -> None:
        self._settings = workspace.settings.mail
        self._outbox = workspace.outbox
        self._server: smtplib.SMTP | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._server is not None:
            with suppress(OSError):
                self._server.quit()
            self._server.close()

    @property
    def destination(self) -> str:
        return f"{self._settings.host}:{self._settings.port}" if self._settings.host else f"{self._outbox.name}/"

    def deliver(self, name: str, mail: bytes) -> None:
        """Sends `mail`, or with no server writes it as `name` in the outbox."""
        if not self._settings.host:
            durable.write_bytes(self._outbox / name, mail)
            return
        headers = BytesHeaderParser(policy=policy.SMTP).parsebytes(mail.partition(b"\r\n\r\n")[0])
        recipients = [address.addr_spec for address in headers["To"].addresses]
        try:
            server = self._server = self._server or self._connect(self._settings.host)
            takes_8bit = server.has_extn("8bitmime")
            refused = server.sendmail(
                parseaddr(self._settings.sender)[1],
                recipients,
                mail if takes_8bit else _as_7bit(mail),
                ["BODY=8BITMIME"] if takes_8bit else [],
            )
            if refused:
                raise smtplib.SMTPRecipientsRefused(refused)
        except smtplib.SMTPRecipientsRefused as error:
            replies = "; ".join(f"{address} ({_reply(*reply)})" for address, reply in error.recipients.items())
            raise MailRefusedError(f"{self.destination} refused {replies}") from error
        except smtplib.SMTPDataError as error:
            reply = _reply(error.smtp_code, error.smtp_error)
            raise MailRefusedError(f"{self.destination} refused the mail to {headers['To']} ({reply})") from error
        except smtplib.SMTPResponseException as error:
            raise MailError(f"{self.destination} answered {_reply(error.smtp_code, error.smtp_error)}") from error
        except (OSError, UnicodeError) as error:
            raise MailError(f"could not send through {self.destination}: {error}") from error

    def _connect(self, host: str) -> smtplib.SMTP:
        settings = self._settings
        password = os.environ.get(PASSWORD_VARIABLE, "")
        if settings.username and not password:
            raise MailError(f"[mail] names a username, but ${PASSWORD_VARIABLE} is not set")
        if settings.username and not password.isascii():
            raise MailError(f"${PASSWORD_VARIABLE} has characters outside ASCII, which the SMTP login cannot send")
        server = (
            smtplib.SMTP_SSL(host, settings.port, timeout=TIMEOUT_SECONDS, context=ssl.create_default_context())
            if settings.security == "tls"
            else smtplib.SMTP(host, settings.port, timeout=TIMEOUT_SECONDS)
        )
        try:
            if settings.security == "starttls":
                server.starttls(context=ssl.create_default_context())
            server.ehlo_or_helo_if_needed()
            if settings.username:
                server.login(settings.username, password)
        except BaseException:
            server.close()
            raise
        return server


def alert_operators(workspace: Workspace, subject: str, body: str) -> str:
    """Mails the workspace's operators, and says how. What cannot be sent is left in the outbox."""
    settings = workspace.settings.mail
    mail = compose(settings.sender, settings.operators, subject, body)
    name = f"alert_{clock.now():%Y-%m-%d_%H%M%S}_{uuid4().hex[:8]}.eml"
    try:
        if not settings.operators:
            raise MailError("[mail] names no operators")
        with Courier(workspace) as courier:
            courier.deliver(name, mail)
    except MailError as error:
        durable.write_bytes(workspace.outbox / name, mail)
        return f"{error}; the alert is in {workspace.outbox / name}"
    return f"alert for {', '.join(settings.operators)} delivered to {courier.destination}"


def _as_7bit(mail: bytes) -> bytes:
    return message_from_bytes(mail, policy=policy.SMTP).as_bytes(policy=policy.SMTP.clone(cte_type="7bit"))


def _reply(code: int, text: bytes | str) -> str:
    return " ".join([str(code), *(text.decode(errors="replace") if isinstance(text, bytes) else text).split()])
