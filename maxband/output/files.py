"""Writing a file whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from maxband.domain.errors import refusal


def check_target(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Call it before long work, so that the work is not lost to a slip in the name."""
    if not path.parent.is_dir():
        raise refusal(path, "Its folder does not exist.", "Create it, or give another path.")
    if path.exists() and not path.is_file():
        raise refusal(path, "It is not an ordinary file.", "Give a file name.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise refusal(path, "It is also the input, which is never overwritten.", "Give another.")


def write_whole(path: Path, content: bytes) -> None:
    target = path.resolve()
    draft = target.with_name(f".maxband-{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        cause = f"Cannot write it: {error.strerror}."
        raise refusal(path, cause, "Check the folder's permissions and free space.") from error
    finally:
        if draft.exists():
            draft.unlink()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"Cannot make this folder: {error.strerror}."
        raise refusal(path, cause, "Give another.") from error
