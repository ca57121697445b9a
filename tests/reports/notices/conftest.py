import json
import socket
from contextlib import ExitStack
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from lineabase.cli import main
from lineabase.workspace import Workspace


class Mailbox:
    """What a local SMTP server received. It gives the recipients in `replies` that reply, or hangs up on them."""

    def __init__(self):
        self.envelopes = []
        self.replies = {}
        self.errors_to_hang_up = None
        # It takes this many more mails, and answers the DATA of the rest with `over_quota`.
        self.quota, self.over_quota = None, None
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    async def handle_RCPT(self, server, session, envelope, address, options):
        errors = getattr(session, "errors", 0)
        if errors == self.errors_to_hang_up:
            return "421 too many errors"
        if address in self.replies:
            session.errors = errors + 1
            if self.replies[address] is None:
                server.transport.abort()
            return self.replies[address] or "250 OK"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.quota is not None and len(self.envelopes) >= self.quota:
            return self.over_quota
        self.envelopes.append(envelope)
        return "250 OK"

    def take(self):
        """The mails since the last call, as (recipients, message)."""
        envelopes, self.envelopes = self.envelopes, []
        return [(one.rcpt_tos, message_from_bytes(one.original_content, policy=policy.default)) for one in envelopes]


@pytest.fixture
def mailbox():
    return Mailbox()


@pytest.fixture
def start_smtp(mailbox):
    with ExitStack() as stack:

        def start(**options):
            controller = Controller(mailbox, "127.0.0.1", mailbox.port, server_hostname="localhost", **options)
            controller.start()
            stack.callback(controller.stop)

        yield start


@pytest.fixture
def configure(tmp_path, mailbox):
    """Opens a workspace whose [mail] settings point at the mailbox, but for those given. None leaves one out."""
    root = tmp_path / "liquidación [diaria]"
    assert main(["init", str(root)]) == 0

    def open_with(more="", **settings):
        defaults = {"host": "127.0.0.1", "port": mailbox.port, "security": "none", "sender": "asic@example.org"}
        defaults |= {"notice_days": 7}
        lines = [f"{key} = {json.dumps(value)}" for key, value in (defaults | settings).items() if value is not None]
        (root / "lineabase.toml").write_text("\n".join(["format_version = 1", "[mail]", *lines, more]))
        return Workspace.open(root)

    return open_with
