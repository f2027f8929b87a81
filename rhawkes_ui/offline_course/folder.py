"""The folder of an exported course. Only files that an earlier export wrote are ever replaced."""

import hashlib
import json
import shutil
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from rhawkes_core import InputError

FILES = "course-files"
"""Everything but index.html is in this folder."""
_LIST = f"{FILES}/written.json"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"The course cannot be written to {folder}: {error.strerror}. "
            "Name a folder that you may write to."
        ) from None


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """Not by `tempfile`, which tries billions of names if a Windows access list denies writing."""
    (scratch := folder / f"{uuid.uuid4().hex[:12]}.tmp").mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _own_files(folder: Path) -> set[Path]:
    """Those that are still as an export left them."""
    try:
        digests = dict(json.loads((folder / _LIST).read_bytes())["rhawkes"])
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    present = [folder / "index.html", *(folder / FILES).iterdir()]
    return {folder / _LIST} | {
        path
        for path in present
        if path.is_file()
        and digests.get(path.relative_to(folder).as_posix()) == _digest(path.read_bytes())
    }


def check(folder: Path, names: Collection[str]) -> None:
    """Makes the folder, and refuses one in which files with these names cannot be written."""
    with _explained(folder):
        for path in (folder, folder / FILES):
            if path.exists() and not path.is_dir():
                raise InputError(f"{path} is a file, where a folder must go. Name a new folder.")
        own = _own_files(folder)
        for path in (folder / name for name in [*names, _LIST]):
            if path.is_symlink() or (path.exists() and path not in own):
                raise InputError(
                    f"The export would overwrite {path}, which it did not write, or which has "
                    "been changed since. Move that file, or name another folder."
                )
        folder.mkdir(parents=True, exist_ok=True)
        with _scratch(folder) as scratch:
            (scratch / "probe").touch()


def write(folder: Path, files: Mapping[str, bytes]) -> None:
    """In place of an earlier export, of which nothing is left."""
    check(folder, files)
    digests = {name: _digest(content) for name, content in files.items()}
    with _explained(folder), _scratch(folder) as scratch:
        # A full disk then spoils neither the earlier export nor the list of its files.
        every = {_LIST: json.dumps({"rhawkes": digests}, indent=1).encode(), **files}
        for name, content in every.items():
            Path(scratch, Path(name).name).write_bytes(content)
        for path in _own_files(folder):
            path.unlink()
        (folder / FILES).mkdir(exist_ok=True)
        for name in every:
            Path(scratch, Path(name).name).replace(folder / name)
