"""From a path, a file object or bytes to text."""

import codecs
import os
import re
import unicodedata
from pathlib import Path
from typing import Any

import charset_normalizer

from rhawkes_core.errors import InputError
from rhawkes_core.reading import limits
from rhawkes_core.reading.messages import quoted

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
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
        data = _from_path(os.fspath(source))
    elif isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
    else:
        data = _from_stream(source)
    limits.check_bytes(len(data))
    return data


def _from_path(path: str) -> bytes | str:
    if re.match(r"[A-Za-z][\w+.-]+://", path):
        raise InputError("Web addresses are not fetched. Download the file and give its path.")
    if "\n" in path or "\x00" in path:
        raise InputError("A string is taken as a path. Wrap pasted text in io.StringIO.")
    try:
        file = Path(path).expanduser()
        limits.check_bytes(file.stat().st_size)
        with file.open("rb") as stream:
            return stream.read(limits.MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path!r}: {error.strerror}. Check the path.") from None


def _from_stream(stream: Any) -> bytes | str:
    try:
        # An upload is read again after each change of setting.
        if hasattr(stream, "seekable") and stream.seekable():
            stream.seek(0)
        return stream.read(limits.MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file object cannot be read ({error}). Open it in binary mode, or give its path."
        ) from None


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    for magic, kind in OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"The file is {kind}, which cannot be read. {SAVE_AS}")
    if data[257:263] in (b"ustar\x00", b"ustar "):
        raise InputError("The file is a tar archive. Unpack it, and give the table.")
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f'The encoding {quoted(encoding)} is unknown. Try "utf-8", "utf-16" or "cp1252".'
        ) from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"The file is not valid {encoding} text. Choose another encoding, or save it again."
            ) from None
    page = _code_page(data)
    notes.append(
        f"The file is not UTF-8, so it was read as {page}. If labels look wrong, set the encoding."
    )
    return data.decode(page, errors="replace")


def _marked_encoding(data: bytes) -> str | None:
    for marks, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside every digit.
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    head = data[:200_000].rpartition(b"\n")[0]
    # A few accents among Latin letters are too little for a detector, which then picks at random.
    if not re.search(rb"[\x80-\xff]{3}", head):
        return "cp1252"
    best = charset_normalizer.from_bytes(head, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def tidy(text: str) -> str:
    """Text with plain line ends, refused if it is plainly not a table."""
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"The file holds binary data (a zero byte on line {line}). {SAVE_AS}")
    if re.match(r"\s*<(\?xml|!doctype|html)", text[:200], re.IGNORECASE):
        raise InputError(f"The file holds XML or a web page, not a table. {SAVE_AS}")
    if not text.isascii():
        text = FULL_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
