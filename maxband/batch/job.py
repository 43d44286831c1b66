"""One deck's work and its reply. Both are plain data, so that they can travel to any machine."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from maxband.domain.batch import Result


@dataclass(frozen=True)
class Job:
    """`reading` and `solving` are keywords of `load` and `solve`. `layout` is that file's bytes."""

    source: str
    content: bytes
    layout: bytes | None
    reading: Mapping[str, Any]
    solving: Mapping[str, Any]
    timeout: float | None

    def fingerprint(self, version: str) -> str:
        """Of all that the plan depends on."""
        files = [hashlib.sha256(own or b"").hexdigest() for own in (self.content, self.layout)]
        recipe = json.dumps(
            [version, files, self.reading, self.solving], sort_keys=True, default=str
        )
        return hashlib.sha256(recipe.encode()).hexdigest()


class Reply(NamedTuple):
    """With a `plan`, as JSON, the messages are the deck's warnings. Otherwise they are why not."""

    result: Result
    messages: tuple[str, ...]
    plan: bytes = b""
