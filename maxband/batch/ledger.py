"""What each saved plan was made from, so that a rerun can tell which are up to date."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from maxband.batch.job import Job, Reply
from maxband.batch.listing import Listed
from maxband.output.files import make_folder, write_whole

FOLDER = ".maxband"


class _Entry(NamedTuple):
    """`deck` is relative to the folder of plans."""

    deck: str
    recipe: str
    digest: str
    warnings: tuple[str, ...]


class Ledger:
    """It goes by content, since a checkout resets file times. An entry is a file of its own."""

    def __init__(self, plans: Path) -> None:
        self._plans = plans
        # Installs from git share a version number, so the program goes by content too.
        sources = sorted(Path(__file__).parents[1].rglob("*.py"))
        self._program = _digest(b"".join(source.read_bytes() for source in sources))
        make_folder(plans / FOLDER)
        write_whole(plans / FOLDER / ".gitignore", b"*\n")

    def other_owner(self, deck: Listed) -> Path | None:
        """A deck that still exists, and whose plan this one's would replace."""
        if (entry := self._entry(deck)) and (self._plans / deck.plan).exists():
            owner = Path(os.path.normpath(self._plans / entry.deck))
            if owner.exists() and not owner.samefile(deck.path):
                return owner
        return None

    def recall(self, deck: Listed, job: Job) -> Reply | None:
        with suppress(OSError):
            entry, content = self._entry(deck), (self._plans / deck.plan).read_bytes()
            if entry and (entry.recipe, entry.digest) == (self._recipe(job), _digest(content)):
                return Reply("passed", tuple(entry.warnings), content)
        return None

    def record(self, deck: Listed, job: Job, reply: Reply) -> None:
        source = os.path.relpath(deck.path, self._plans)
        entry = _Entry(source, self._recipe(job), _digest(reply.plan), reply.messages)
        write_whole(self._file(deck), json.dumps(entry).encode())

    def _recipe(self, job: Job) -> str:
        files = [_digest(own or b"") for own in (job.content, job.layout)]
        parts = [self._program, files, job.reading, job.solving]
        return _digest(json.dumps(parts, sort_keys=True, default=str).encode())

    def _entry(self, deck: Listed) -> _Entry | None:
        with suppress(OSError, ValueError, TypeError):
            return _Entry(*json.loads(self._file(deck).read_bytes()))
        return None

    def _file(self, deck: Listed) -> Path:
        return self._plans / FOLDER / _digest(bytes(deck.plan))[:32]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
