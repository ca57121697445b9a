"""A JSON call that is bounded in time, tries and size."""

import json
from collections import Counter
from decimal import Decimal
from time import monotonic, sleep
from typing import Any, Self

import httpx

from lineabase import __version__
from lineabase.workspace.errors import UsageError
from lineabase.workspace.settings import Pull

FIRST_WAIT_SECONDS = 2
LONGEST_WAIT_SECONDS = 60
# A service that is down would otherwise cost every remaining call all its time-outs.
SILENT_CALLS_TO_GIVE_UP = 2


class CallError(Exception):
    """The call gave no data. The message says why."""


class BadRequestError(CallError):
    """Status 400."""


class _PassingError(CallError):
    """Another try may succeed."""

    def __init__(self, message: str, *, is_silence: bool = False, retry_after: str = "") -> None:
        super().__init__(message)
        self.is_silence = is_silence
        self.wait_seconds = int(retry_after) if retry_after.isdecimal() and len(retry_after) < 9 else 0


class Web:
    def __init__(self, settings: Pull) -> None:
        self._settings = settings
        self._silent_calls: Counter[str] = Counter()
        headers = {"User-Agent": f"lineabase/{__version__}", "Accept": "application/json"}
        try:
            self._client = httpx.Client(timeout=settings.timeout_seconds, headers=headers)
        except (ValueError, ImportError, httpx.InvalidURL):
            # The library's message would repeat the address, which may hold a password.
            raise UsageError(
                "$HTTPS_PROXY, $HTTP_PROXY, $ALL_PROXY or $NO_PROXY is not valid; write a proxy as http://HOST:PORT"
            ) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def call(self, service: str, method: str, url: str, **request: Any) -> Any:
        """The reply, with its fractions as decimals."""
        if self._silent_calls[service] >= SILENT_CALLS_TO_GIVE_UP:
            raise CallError(f"{service} was not asked again, after {SILENT_CALLS_TO_GIVE_UP} calls with no answer")
        silent_before, tries = self._silent_calls.pop(service, 0), 0
        while True:
            tries += 1
            try:
                return self._try(service, method, url, request)
            except _PassingError as error:
                if tries > self._settings.retries:
                    self._silent_calls[service] = silent_before + 1 if error.is_silence else 0
                    raise CallError(f"{error} ({tries} tries)" if tries > 1 else str(error)) from None
                sleep(min(max(FIRST_WAIT_SECONDS * 2 ** (tries - 1), error.wait_seconds), LONGEST_WAIT_SECONDS))

    def _try(self, service: str, method: str, url: str, request: dict[str, Any]) -> Any:
        # The library's time-out is for each read, which a trickle never trips.
        deadline = monotonic() + self._settings.timeout_seconds
        body = bytearray()
        try:
            with self._client.stream(method, url, **request) as response:
                for chunk in response.iter_bytes():
                    body += chunk
                    if len(body) > self._settings.max_reply_mb * 2**20:
                        raise CallError(f"{service}'s reply is over pull.max_reply_mb ({self._settings.max_reply_mb})")
                    if monotonic() > deadline:
                        raise httpx.ReadTimeout("the reply is still coming")
        except httpx.TimeoutException:
            late = f"{service} did not answer within pull.timeout_seconds ({self._settings.timeout_seconds})"
            raise _PassingError(late, is_silence=True) from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise _PassingError(f"no complete answer from {service} at {url}: {error}", is_silence=True) from None

        status = response.status_code
        answer = f"{service} answered {status} {excerpt(body[:1000].decode(errors='replace'))}"
        if status == 400:
            raise BadRequestError(answer)
        if status in (408, 429) or status >= 500:
            raise _PassingError(answer, is_silence=True, retry_after=response.headers.get("Retry-After", ""))
        if response.has_redirect_location:
            moved = excerpt(response.headers["Location"])
            raise CallError(f"{service} points to {moved}; if it has moved, set pull.{service.lower()}_url")
        if status != 200:
            raise CallError(answer + ("; XM may block addresses outside Colombia" if status == 403 else ""))
        try:
            return json.loads(body, parse_float=Decimal)
        except (ValueError, ArithmeticError, RecursionError):
            raise _PassingError(f"{answer}, which is not JSON") from None


def excerpt(value: object) -> str:
    """A service's own words, short, quoted and with no control character."""
    text = " ".join(str(value).split())
    return repr(text[:160] + "..." * (len(text) > 160))
