"""Options that take the place of a deck's own settings."""

import re
from collections.abc import Mapping

from maxband.input.document import Document


def apply_options(document: Document, options: Mapping[str, object]) -> None:
    """`ratio` and `speed` go for every artery, and so replace what its links say too."""
    listed = document.data.get("arteries")
    arteries = enumerate(listed) if isinstance(listed, list) else ()
    entries = {("arteries", i): artery for i, artery in arteries if isinstance(artery, dict)}
    for name, value in options.items():
        if value is None:
            continue
        option = "--" + name.replace("_", "-")
        text = _ends(value) if name in ("cycle", "speed") else str(value)
        for key in entries if name == "ratio" else [()]:
            document.override((*key, name), text, option)
        if name == "speed":
            document.data.pop("design_speed", None)
            for artery in entries.values():
                links = artery.get("links")
                for entry in (artery, *(links if isinstance(links, list) else ())):
                    for setting in ("speed", "design_speed") if isinstance(entry, dict) else ():
                        entry.pop(setting, None)


def _ends(value: object) -> list[str]:
    if isinstance(value, tuple | list):
        return [str(end) for end in value]
    return re.split(r"(?<=\d) *[-,] *", str(value).strip("[] "))
