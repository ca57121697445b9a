"""Plain-text mail: through SMTP where the workspace names a server, and as .eml files in its outbox otherwise."""

import os
import re
import smtplib
import ssl
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from email import message_from_bytes, policy
from email.message import EmailMessage
from email.parser import BytesHeaderParser
from email.utils import format_datetime, getaddresses, make_msgid, parseaddr
from typing import Self
from uuid import uuid4

from lineabase.workspace import Workspace, clock, durable
from lineabase.workspace.errors import LineabaseError

PASSWORD_VARIABLE = "LINEABASE_SMTP_PASSWORD"
TIMEOUT_SECONDS = 30
HANG_UPS_TO_GIVE_UP = 3
CLOSING, LOGIN_NEEDED, TOO_LARGE = 421, 530, 552
LONGEST_LINE_BYTES = 998  # RFC 5322, 2.1.1
LONGEST_ADDRESS = 254  # RFC 5321, 4.5.3.1.3
# No quotes, comments, spaces or `=?`: nothing that a header parser could read as more than one mailbox.
ADDRESS = re.compile(r"[a-z0-9_%+'&=-]+(\.[a-z0-9_%+'&=-]+)*@[a-z0-9-]+(\.[a-z0-9-]+)*", re.IGNORECASE | re.ASCII)
# Enhanced status codes (RFC 3463) of a 5xx reply. These are about the recipient, or this mail's size or content.
_ABOUT_THIS_MAIL = re.compile(r"5\.(1\.([1-6]|10)|2\.[1-3]|3\.4|4\.[14]|6\.\d+)")
# These are about the sender, its login or its quota. 5.4.5 is Gmail's quota. 5.1.90, 5.2.252, 5.7.57 and 5.7.60 are
# Microsoft 365's.
_ABOUT_THE_SENDER = re.compile(r"5\.(1\.(7|8|90)|2\.252|4\.5|7\.(8|30|57|60))")
# After DATA, the full mailbox may be the sender's own.
_MAILBOX_FULL = "5.2.2"
_ENHANCED_CODE = re.compile(r"\d{3} #?(5\.\d{1,3}\.\d{1,3})\b")


class MailError(LineabaseError):
    """The mail was not sent, and no other would be: the server is down or the settings are wrong."""

    # Where some recipients did take it: the same mail, addressed to the others alone.
    remainder: bytes | None = None


class MailRefusedError(MailError):
    """The server refused this mail, and may take others."""


class MailUndeliverableError(MailRefusedError):
    """It was refused for good (5xx), so another try would end the same."""


class _UnclearRefusalError(MailRefusedError):
    """A 5xx reply, such as 5.7.1, that servers give both for one mail and for every mail of a sender."""


class _HungUpError(Exception):
    pass


def addresses(text: str | None) -> list[str]:
    """The addresses in a cell, split by commas or semicolons. None at all if any part is not a plain address."""
    parts = [part.strip() for part in re.split("[,;]", text or "") if part.strip()]
    if not all(len(part) <= LONGEST_ADDRESS and ADDRESS.fullmatch(part) for part in parts):
        return []
    return sorted({part.lower() for part in parts})


def compose(
    sender: str, recipients: Sequence[str], subject: str, body: str, attachment: tuple[str, bytes] | None = None
) -> bytes:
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
    if attachment:
        name, content = attachment
        kind, subtype = ("text", "csv") if name.endswith(".csv") else ("application", "zip")
        message.add_attachment(content, maintype=kind, subtype=subtype, filename=name)
    return message.as_bytes()


class Courier:
    """Delivers any number of mails over one connection, opened when the first needs it and again if it is lost."""

    def __init__(self, workspace: Workspace) -> None:
        self._settings = workspace.settings.mail
        self._outbox = workspace.outbox
        self._server: smtplib.SMTP | None = None
        self._hang_ups = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close()

    def _close(self) -> None:
        if self._server is not None:
            with suppress(OSError):
                self._server.quit()
            self._server.close()
            self._server = None

    @property
    def destination(self) -> str:
        return f"{self._settings.host}:{self._settings.port}" if self._settings.host else f"{self._outbox.name}/"

    def deliver(self, name: str, mail: bytes) -> None:
        """Sends `mail`, or with no server writes it as `name` in the outbox."""
        if not self._settings.host:
            durable.write_bytes(self._outbox / name, mail)
            return
        # A mail that is sent again may have been through an editor.
        mail = re.sub(rb"\r?\n", b"\r\n", mail)
        recipients = addresses(", ".join(address for _, address in getaddresses(_header(mail, "To"))))
        if not recipients:
            raise MailUndeliverableError(f"{name} has no valid address in its To: line")
        while True:
            is_new_connection = self._server is None
            try:
                self._send(self._settings.host, recipients, mail)
            except _HungUpError as error:
                self._close()
                # Servers end a connection after so many mails or errors, which says nothing about this mail.
                if not is_new_connection:
                    continue
                self._hang_ups += 1
                failure = MailRefusedError if self._hang_ups < HANG_UPS_TO_GIVE_UP else MailError
                raise failure(f"{self.destination} hung up: {error}") from error
            except MailRefusedError:
                self._hang_ups = 0
                raise
            self._hang_ups = 0
            return

    def _send(self, host: str, recipients: list[str], mail: bytes) -> None:
        try:
            server = self._server = self._server or self._connect(host)
            takes_8bit = server.has_extn("8bitmime")
            refused = server.sendmail(
                parseaddr(self._settings.sender)[1],
                recipients,
                mail if takes_8bit else _as_7bit(mail),
                ["BODY=8BITMIME"] if takes_8bit else [],
            )
        except smtplib.SMTPRecipientsRefused as error:
            raise self._recipients_refusal(error.recipients) from error
        except smtplib.SMTPResponseException as error:
            reply = _reply(error.smtp_code, error.smtp_error)
            # An answer to the sender holds for every mail, unless it is about this one's size or the connection.
            if self._server and (isinstance(error, smtplib.SMTPDataError) or error.smtp_code in (CLOSING, TOO_LARGE)):
                what = f"the mail to {', '.join(recipients)} ({reply})"
                raise self._refusal([reply], what, after_data=True) from error
            hint = "; if the provider has retired passwords, use a relay (docs/settings.md)"
            is_login = isinstance(error, smtplib.SMTPAuthenticationError)
            raise MailError(f"{self.destination} answered {reply}{hint * is_login}") from error
        except (OSError, UnicodeError) as error:
            if self._server and isinstance(error, OSError):
                raise _HungUpError(error) from error
            raise MailError(f"could not send through {self.destination}: {error}") from error
        if refused:
            refusal = self._recipients_refusal(refused)
            if isinstance(refusal, MailError):
                refusal.remainder = _addressed_to(mail, list(refused))
            raise refusal

    def _recipients_refusal(self, refused: Mapping[str, tuple[int, bytes]]) -> Exception:
        replies = {address: _reply(*reply) for address, reply in refused.items()}
        return self._refusal(replies.values(), "; ".join(f"{address} ({reply})" for address, reply in replies.items()))

    def _refusal(self, replies: Iterable[str], what: str, after_data: bool = False) -> Exception:
        """A mail is given up only if every reply condemns it."""
        kinds = {_kind_of_refusal(reply, after_data) for reply in replies}
        if _HungUpError in kinds:
            return _HungUpError(what)
        mildest_first = (MailError, MailRefusedError, _UnclearRefusalError, MailUndeliverableError)
        return next(kind for kind in mildest_first if kind in kinds)(f"{self.destination} refused {what}")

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
        durable.write_bytes(workspace.outbox / name, error.remainder or mail)
        return f"{error}; the alert is in {workspace.outbox / name}"
    return f"alert for {', '.join(settings.operators)} delivered to {courier.destination}"


def _kind_of_refusal(reply: str, after_data: bool) -> type[Exception]:
    code = int(reply.partition(" ")[0])
    enhanced = found[1] if (found := _ENHANCED_CODE.match(reply)) else ""
    if code == CLOSING:
        return _HungUpError
    if code < 500:
        return MailRefusedError
    if code == LOGIN_NEEDED or _ABOUT_THE_SENDER.fullmatch(enhanced):
        return MailError
    if (enhanced and not _ABOUT_THIS_MAIL.fullmatch(enhanced)) or (after_data and enhanced == _MAILBOX_FULL):
        return _UnclearRefusalError
    return MailUndeliverableError


def _addressed_to(mail: bytes, recipients: list[str]) -> bytes:
    message = message_from_bytes(mail, policy=policy.SMTP)
    del message["To"]
    message["To"] = ", ".join(recipients)
    return message.as_bytes()


def _header(mail: bytes, name: str) -> list[str]:
    return [str(value) for value in BytesHeaderParser().parsebytes(mail.partition(b"\r\n\r\n")[0]).get_all(name, [])]


def _as_7bit(mail: bytes) -> bytes:
    return message_from_bytes(mail, policy=policy.SMTP).as_bytes(policy=policy.SMTP.clone(cte_type="7bit"))


def _reply(code: int, text: bytes | str) -> str:
    return " ".join([str(code), *(text.decode(errors="replace") if isinstance(text, bytes) else text).split()])
