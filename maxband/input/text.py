"""The one place where a file's bytes become text."""

import codecs
import re
import unicodedata
from pathlib import Path

from maxband.domain.errors import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f]")


def read_text(path: Path) -> str:
    """The file with plain line ends, whichever way an editor saved it."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise refusal(path, f"Cannot read it: {error.strerror}.", "Check the path.") from error
    text = _decode(raw, path)
    text = re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a\x00")
    if control := _CONTROL.search(text):
        raise refusal(
            path,
            f"This is not plain text: it holds the control character {ord(control[0]):#04x}.",
            "Save it as UTF-8 text.",
            text.count("\n", 0, control.start()) + 1,
        )
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\xa0", " "))


def _decode(raw: bytes, path: Path) -> str:
    for encoding in _likely_encodings(raw):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise refusal(
        path, "It is not text in UTF-8, UTF-16 or Windows-1252.", "Save it as UTF-8 text."
    )


def _likely_encodings(raw: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = raw[0:200:2].count(0), raw[1:200:2].count(0)
    if max(even, odd) > len(raw[:200]) // 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return "utf-8", "cp1252"
