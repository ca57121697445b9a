"""Sends the notices' mails that wait in the record, and sets aside those that the server refuses for good."""

import hashlib
import re
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from lineabase.reports import mail
from lineabase.workspace import Workspace, clock, durable, progress

# Folders of the outbox: mail that has no address, mail refused for good, and mail that a person wants sent again.
UNADDRESSED, REFUSED, RETRY = "unaddressed", "refused", "retry"
# Ends the names of the agenda's folders in the record, and starts those of its mails.
_AGENDA = "agenda"


@dataclass(frozen=True)
class Undelivered:
    """Pending mail goes with the next run. The rest needs a person, and counts until its file is taken away."""

    pending: list[Path]
    refused: list[Path]
    unaddressed: list[Path]


def record_folder(workspace: Workspace) -> Path:
    return workspace.archive / "notices"


def undelivered(workspace: Workspace) -> Undelivered:
    """Leaves out the mail that `mail.notices` says is not wanted."""
    wanted = workspace.settings.mail.notices
    if wanted == "none":
        return Undelivered([], [], [])
    refused, unaddressed, retry = (
        sorted((workspace.outbox / folder).glob("*.eml")) for folder in (REFUSED, UNADDRESSED, RETRY)
    )
    # Deadlines go first, should the server stop taking mail.
    recorded = (sorted(record_folder(workspace).glob(f"[0-9]*/*/{kind}_*.eml")) for kind in (_AGENDA, "notice"))
    pending = [*chain.from_iterable(recorded), *retry]
    return Undelivered(pending, refused, unaddressed if wanted == "all" else [])


def deliver_pending(workspace: Workspace) -> list[str]:
    """Says what became of the mails, in a phrase for each outcome."""
    outbox = workspace.outbox
    unaddressed = sorted(record_folder(workspace).glob(f"[0-9]*/*/{UNADDRESSED}_*.eml"))
    for path in unaddressed:
        durable.write_bytes(outbox / UNADDRESSED / path.name, path.read_bytes())
        _done_with(path, f"{outbox.name}/{UNADDRESSED}/")

    pending = undelivered(workspace).pending
    delivered = 0
    refusals: list[mail.MailError] = []
    waiting: dict[Path, mail.MailError] = {}
    with mail.Courier(workspace) as courier:
        for done, path in enumerate(pending):
            progress.count(done, len(pending), "mails")
            try:
                courier.deliver(path.name, path.read_bytes())
            except mail.MailError as error:
                if error.remainder:
                    durable.write_bytes(path, error.remainder)
                    _log(path, f"{courier.destination}, to all but those in: {error}")
                if isinstance(error, mail.MailUndeliverableError):
                    refusals.append(_set_aside(path, outbox / REFUSED, error))
                    continue
                waiting[path] = error
                if not isinstance(error, mail.MailRefusedError):
                    break
            else:
                _done_with(path, courier.destination)
                delivered += 1
                # The server takes this sender's mail, so those refusals were each about their own mail.
                for unclear in [one for one, why in waiting.items() if isinstance(why, mail._UnclearRefusalError)]:
                    refusals.append(_set_aside(unclear, outbox / REFUSED, waiting.pop(unclear)))

    if unaddressed or refusals:
        (outbox / RETRY).mkdir(exist_ok=True)
    outcomes = []
    if delivered:
        outcomes.append(f"{counted(delivered, 'mail')} delivered to {courier.destination}")
    if unaddressed:
        outcomes.append(
            f"{counted(len(unaddressed), 'mail')} for frontiers with no valid contact_email"
            f' left in {outbox.name}/{UNADDRESSED}/ (to write no such mail, set mail.notices = "addressed")'
        )
    if refusals:
        outcomes.append(f"{counted(len(refusals), 'mail')} set aside in {outbox.name}/{REFUSED}/: {refusals[0]}")
    if waiting:
        left = len(pending) - delivered - len(refusals)
        outcomes.append(f"{counted(left, 'mail')} pending until the next run: {list(waiting.values())[-1]}")
    return outcomes


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _file_label(text: str) -> str:
    """Users' text as a safe part of a file name; the digest keeps apart those that would look alike."""
    return f"{re.sub('[^A-Za-z0-9@.-]', '-', text)[:60]}_{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _set_aside(path: Path, folder: Path, error: mail.MailError) -> mail.MailError:
    remedy = f"To send it again, correct its To: line if need be, and move it to {folder.parent / RETRY}/"
    durable.write_text(folder / f"{path.name}.txt", f"{clock.now()}: {error}\n{remedy}\n")
    durable.write_bytes(folder / path.name, path.read_bytes())
    _done_with(path, f"{folder.parent.name}/{folder.name}/ ({error})")
    return error


def _done_with(path: Path, destination: str) -> None:
    _log(path, destination)
    path.unlink()


def _log(path: Path, destination: str) -> None:
    with path.with_name("delivered.log").open("a", encoding="utf-8") as log:
        log.write(f"{clock.now()}\t{path.name}\t{destination}\n")
