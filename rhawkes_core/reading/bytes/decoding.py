"""From a path, a file object or bytes to text."""

import os
import re
import unicodedata
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import chardet

from rhawkes_core.errors import InputError
from rhawkes_core.reading import limits
from rhawkes_core.reading.messages import quoted

_ENCODINGS = ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
_ENCODINGS += ["gb18030", *(f"cp{page}" for page in (932, 949, *range(1250, 1258)))]
_detect = partial(chardet.detect, max_bytes=limits.MOST_BYTES, include_encodings=_ENCODINGS)
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"7z\xbc\xaf": "a 7z archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"%PDF": "a PDF document",
}
FULL_WIDTH = re.compile("[０-９＋－．／：]+")
"""Numbers and dates as East Asian keyboards type them."""
SAVE_AS = "Save the table as CSV or .xlsx."


def contents(source: Any) -> bytes | str:
    """All that the source holds. Never more than the limit is taken into memory."""
    if isinstance(source, str | os.PathLike):
        with _opened(os.fspath(source)) as stream:
            return contents(stream)
    try:
        # An upload is read again after each change of setting.
        if hasattr(source, "seekable") and source.seekable():
            source.seek(0)
        data = source.read(limits.MOST_BYTES + 1) if hasattr(source, "read") else bytes(source)
    except (OSError, ValueError) as error:
        remedy = "Open it in binary mode, or give its path."
        raise InputError(f"The file object cannot be read ({error}). {remedy}") from None
    limits.check_bytes(len(data))
    return data


def _opened(path: str) -> BinaryIO:
    if re.match(r"[A-Za-z][\w+.-]+://", path):
        raise InputError("Web addresses are not fetched. Download the file and give its path.")
    if "\n" in path or "\x00" in path:
        raise InputError("A string is taken as a path. Wrap pasted text in io.StringIO.")
    try:
        return Path(path).expanduser().open("rb")
    except OSError as error:
        raise InputError(f"Cannot open {path!r}: {error.strerror}. Check the path.") from None


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    for magic, kind in OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"The file is {kind}, which cannot be read. {SAVE_AS}")
    if data[257:263] in (b"ustar\x00", b"ustar "):
        raise InputError("The file is a tar archive. Unpack it, and give the table.")
    found = encoding or _detect(data)["encoding"] or "utf-8"
    if not (encoding or found.lower().startswith(("ascii", "utf"))):
        notes.append(f"The file was read as {found}. If labels look wrong, set the encoding.")
    try:
        return data.decode(found, "strict" if encoding else "replace")
    except (LookupError, UnicodeError):
        cause = f"The encoding {quoted(found)} is unknown, or is not this file's."
        raise InputError(f'{cause} Try "utf-8", "utf-16" or "cp1252".') from None


def plain_letters(text: str) -> str:
    """With ordinary digits, and é as one letter where a Mac has written e and an accent."""
    if text.isascii():
        return text
    text = FULL_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    return unicodedata.normalize("NFC", text)


def tidy(text: str) -> str:
    """Text with plain line ends, refused if it is plainly not a table."""
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"The file holds binary data (a zero byte on line {line}). {SAVE_AS}")
    if re.match(r"\s*<(\?xml|!doctype|html)", text[:200], re.IGNORECASE):
        raise InputError(f"The file holds XML or a web page, not a table. {SAVE_AS}")
    text = plain_letters(text)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
