"""What each saved plan was made from, so that a rerun can tell which are up to date."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from maxband.batch.job import Reply
from maxband.output.files import make_folder, write_whole

FOLDER = ".maxband"


class Ledger:
    """It goes by content, since a checkout resets file times. An entry is a file of its own."""

    def __init__(self, plans: Path) -> None:
        self._plans = plans
        make_folder(plans / FOLDER)
        write_whole(plans / FOLDER / ".gitignore", b"*\n")

    def recall(self, plan: Path, fingerprint: str) -> Reply | None:
        with suppress(OSError, ValueError, TypeError):
            made_from, digest, warnings = json.loads(self._entry(plan).read_bytes())
            content = (self._plans / plan).read_bytes()
            if (made_from, digest) == (fingerprint, _digest(content)):
                return Reply("passed", tuple(map(str, warnings)), content)
        return None

    def record(self, plan: Path, fingerprint: str, reply: Reply) -> None:
        entry = [fingerprint, _digest(reply.plan), reply.messages]
        write_whole(self._entry(plan), json.dumps(entry).encode())

    def _entry(self, plan: Path) -> Path:
        return self._plans / FOLDER / _digest(bytes(plan))[:32]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
