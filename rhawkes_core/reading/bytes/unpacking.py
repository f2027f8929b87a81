"""The file inside a compressed one. Never more than the limit is unpacked."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from rhawkes_core.errors import InputError
from rhawkes_core.reading import limits
from rhawkes_core.reading.messages import listed, picked, quoted, which

ZIP_MAGIC = b"PK\x03\x04"
STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
BY_PRODUCT = re.compile(r"(^|/)(\.[^./]|__MACOSX/)|/$")
DOCUMENT = re.compile(
    r"(readme|licen[cs]e|citation)(\.\w+)?$|.*\.(md|pdf|html|docx?|png|jpg)$", re.I
)
LIKELY_DOCUMENT = re.compile(r"(readme|licen[cs]e|citation)\b(?!.*\.(csv|tsv|xlsx|parquet)$)", re.I)
MOST_LAYERS = 2
DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)


def unpack(
    data: bytes, member: str | int | None, notes: list[str]
) -> tuple[bytes, tuple[str, ...], str | None]:
    """The contents and, for an archive of several files, their names and the one that was read."""
    names: tuple[str, ...] = ()
    chosen = None
    try:
        for _ in range(MOST_LAYERS + 1):
            opener = next((STREAMS[magic] for magic in STREAMS if re.match(magic, data)), None)
            if opener:
                stream = opener(io.BytesIO(data))
            elif data.startswith(ZIP_MAGIC) and (files := _files(archive := _open_zip(data))):
                if len(files) > 1:
                    if member is None:
                        raise which(f"The zip archive holds {len(files):,} files.", "sheet", files)
                    names, chosen = files, picked(files, member, "file")
                name = chosen if chosen in files else files[0]
                notes.append(f"{quoted(name)} was read from the zip archive.")
                stream = archive.open(name)
            else:
                return data, names, chosen
            with stream:
                data = stream.read(limits.MOST_BYTES + 1)
            limits.check_bytes(len(data), "Unpacked, the file is")
    except InputError:
        raise
    except (*DAMAGE, zipfile.BadZipFile):
        raise InputError(
            "The archive or workbook is damaged, cut short or protected by a password. "
            "Unpack it yourself, or save the table again as CSV or .xlsx."
        ) from None
    raise InputError("The file holds archives within archives. Unpack it, and give the table.")


def _open_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile unpacks the other methods without a bound, whatever size is asked for.
    methods = {member.compress_type for member in archive.infolist()}
    if not methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError(
            "The zip archive uses an unusual method of compression. Unpack it, and give the table."
        )
    return archive


def _files(archive: zipfile.ZipFile) -> tuple[str, ...]:
    """The members that may be tables. A workbook has none, since it is read whole."""
    names = archive.namelist()
    if "[Content_Types].xml" in names:
        return ()
    if "mimetype" in names:
        raise InputError("The file is an OpenDocument file. Save the table as CSV or .xlsx.")
    files = [name for name in names if not BY_PRODUCT.search(name)]
    tables = tuple(name for name in files if not DOCUMENT.match(PurePosixPath(name).name))
    if not tables:
        raise InputError(f"The zip archive holds no table among {listed(names)}. Give a table.")
    return tuple(x for x in tables if not LIKELY_DOCUMENT.match(PurePosixPath(x).name)) or tables
