"""The saved form of an analysis: a zip of the original file and JSON. Opening it runs no code."""

import datetime
import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np

from rhawkes_core.errors import InputError
from rhawkes_core.models.saving import LARGEST_FILE
from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.unpacking import DAMAGE, ZIP_MAGIC

SUFFIX, FORMAT, VERSION = ".rhawkes", "rhawkes-analysis", 1
DAMAGED = "This saved analysis is damaged or cut short. Copy it again, or save it again."
_RECORD, _ORIGINAL = "rhawkes-analysis.json", "original"
_ATTACHED, _MOST_ATTACHED = "attached/", 4
_FIRST_NAME = 30
"""Where a zip has the name of its first member."""


def is_saved(name: str, content: bytes) -> bool:
    """By its first bytes too, so that a renamed one is not taken for a table."""
    begins_so = content.startswith(ZIP_MAGIC) and content.startswith(_RECORD.encode(), _FIRST_NAME)
    return begins_so or name.lower().endswith(SUFFIX)


def pack(record: dict[str, Any], original: bytes, attached: Mapping[str, bytes]) -> bytes:
    text = json.dumps({"format": FORMAT, "version": VERSION, **record}, indent=2, default=_plain)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_RECORD, text)
        archive.writestr(_ORIGINAL, original)
        for name, content in attached.items():
            archive.writestr(_ATTACHED + name, content)
    return buffer.getvalue()


def _plain(value: object) -> object:
    if isinstance(value, datetime.date | datetime.time | np.datetime64):
        return str(value)
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise InputError(f"The option {value!r:.60} cannot be saved. Use numbers, text and lists.")


def unpack(content: bytes) -> tuple[dict[str, Any], bytes, dict[str, bytes]]:
    """The record, the data file, and the files that go with it."""
    if not content.startswith(ZIP_MAGIC):
        raise InputError(
            f"This is not a saved analysis. Choose a {SUFFIX} file that rhawkes wrote."
        )
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        record = json.loads(_member(archive, _RECORD, LARGEST_FILE))
        if record["format"] != FORMAT or record["version"] < 1:
            raise InputError(DAMAGED)
        if record["version"] > VERSION:
            raise InputError(
                f"This analysis has format version {record['version']!r:.20}, but this release "
                f"reads up to version {VERSION}. Upgrade rhawkes."
            )
        original = _member(archive, _ORIGINAL, limits.MOST_BYTES)
        names = [name for name in archive.namelist() if name.startswith(_ATTACHED)]
        attached = {
            name.removeprefix(_ATTACHED): _member(archive, name, LARGEST_FILE)
            for name in names[:_MOST_ATTACHED]
        }
        if any(len(each) > LARGEST_FILE for each in attached.values()):
            raise InputError(DAMAGED)
    except InputError:
        raise
    except (*DAMAGE, zipfile.BadZipFile, KeyError, TypeError):
        raise InputError(DAMAGED) from None
    limits.check_bytes(len(original), "The file in this analysis is")
    return record, original, attached


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    # zipfile unpacks the other methods without a bound, whatever size is asked for.
    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(DAMAGED)
    with archive.open(name) as stream:
        return stream.read(most + 1)
