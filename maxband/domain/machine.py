"""What the computer can do at once."""

import os


def usable_cores() -> int:
    """A container may be allowed fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
