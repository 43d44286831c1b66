"""Phrasing that messages and reports share."""

from collections.abc import Sequence


def some_of(names: Sequence[str], most: int) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
