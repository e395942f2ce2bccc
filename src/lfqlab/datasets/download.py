"""Downloading one file: retried, checked by SHA-256, and written whole or not at all."""

import hashlib
import logging
import time
from pathlib import Path

import requests
from tqdm import tqdm
from urllib3.exceptions import HTTPError, InvalidHeader, ReadTimeoutError
from urllib3.util import Retry

from lfqlab.messages.errors import InputError
from lfqlab.tables.files import atomic

log = logging.getLogger(__name__)

ATTEMPTS = 3
FIRST_PAUSE = 0.5  # seconds; it doubles
LONGEST_WAIT = 120.0  # seconds, of those that a server asks for
TIMEOUT = (5.0, 30.0)  # seconds to connect, and of silence
SLOWEST = 2000  # bytes a second, judged after GRACE
GRACE = 60.0
BLOCK = 2**16


class _Failure(Exception):
    def __init__(self, reason: str, final: bool = False, wait: float = 0.0) -> None:
        self.reason, self.final, self.wait = reason, final, wait


def download(url: str, sha256: str, target: Path) -> None:
    for attempt in range(1, ATTEMPTS + 1):
        try:
            with atomic(target) as scratch:
                _transfer(url, sha256, scratch, target.name)
            return
        except _Failure as failure:
            if failure.final or attempt == ATTEMPTS:
                raise InputError(f"{target.name} could not be downloaded from {url}: {failure.reason}") from None
            log.info("%s: %s; trying again", target.name, failure.reason)
            time.sleep(max(FIRST_PAUSE * 2 ** (attempt - 1), failure.wait))


def _transfer(url: str, sha256: str, scratch: Path, name: str) -> None:
    digest, size, opening, began = hashlib.sha256(), 0, b"", time.monotonic()
    try:
        # A checksum is of the file as stored, so the server must not recode it.
        response = requests.get(url, stream=True, timeout=TIMEOUT, headers={"Accept-Encoding": "identity"})
    except requests.RequestException as error:
        raise _Failure("the server timed out" if isinstance(error, requests.Timeout) else "no connection") from error
    with response, scratch.open("wb") as out:
        if response.status_code != 200:
            raise _refusal(response)
        length = response.headers.get("Content-Length", "")
        total = int(length) if length.isdigit() else None
        with tqdm(total=total, desc=name, unit="B", unit_scale=True, mininterval=1) as progress:
            while block := _next_block(response):
                out.write(block)
                digest.update(block)
                size, opening = size + len(block), (opening + block)[:200]
                progress.update(len(block))
                if (elapsed := time.monotonic() - began) > GRACE and size < SLOWEST * elapsed:
                    raise _Failure(f"the transfer was slower than {SLOWEST} bytes a second")
    if digest.hexdigest() != sha256.lower():
        if opening.lstrip().lower().startswith((b"<!doctype html", b"<html")):
            raise _Failure("the server sent an HTML page instead of the file")
        raise _Failure(f"its SHA-256 is {digest.hexdigest()}, not the manifest's")


def _refusal(response: requests.Response) -> _Failure:
    reason = f"the server answered {response.status_code} {response.reason}"
    if response.status_code < 500 and response.status_code not in (408, 429):
        return _Failure(reason, final=True)
    try:
        wait = Retry().parse_retry_after(response.headers.get("Retry-After", "0"))  # seconds, or a date
    except InvalidHeader:
        wait = 0
    if wait > LONGEST_WAIT:
        return _Failure(f"{reason}, and asks to wait {wait:.0f} s; try again then", final=True)
    return _Failure(reason, wait=wait)


def _next_block(response: requests.Response) -> bytes:
    try:
        return response.raw.read1(BLOCK)
    except (HTTPError, OSError) as error:
        stalled = isinstance(error, ReadTimeoutError)
        raise _Failure("the transfer stalled" if stalled else "the transfer was cut off") from error
