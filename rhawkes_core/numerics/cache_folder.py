"""Where compiled code is kept."""

import hashlib
import os
import re
import shutil
import sys
import uuid
from pathlib import Path

import numba
import platformdirs

KEPT_VERSIONS = 8
"""The cache keeps the code of this many versions of the sources, the most recently used."""

_DECORATORS = (b"@compiled", b"@inlined", b"@Formula", b"@intrinsic")
_IMPORT = re.compile(rb"^from rhawkes_core\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)
_CONSTANT = re.compile(rb"\b[A-Z][A-Z_0-9]+\b")


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _compiled_sources() -> list[bytes]:
    """The files with compiled code, and those whose constants or records that code freezes."""
    package = Path(__file__).parent.parent
    sources = {
        ".".join(path.relative_to(package).with_suffix("").parts).encode(): path.read_bytes()
        for path in package.rglob("*.py")
    }
    chosen = {b"numerics.numba_private"}
    for module, source in sources.items():
        if any(decorator in source for decorator in _DECORATORS):
            chosen.add(module)
            for origin, names in _IMPORT.findall(source):
                if _CONSTANT.search(names) or b"(NamedTuple)" in sources.get(origin, b""):
                    chosen.add(origin)
    return [sources[module] for module in sorted(chosen & sources.keys())]


def _cache_folder() -> Path:
    """Named for all the compiled sources, since a function's code includes its callees'."""
    if numba.config.CACHE_DIR:
        root = Path(numba.config.CACHE_DIR, "rhawkes")
    else:
        root = platformdirs.user_cache_path("rhawkes", appauthor=False)
    return root / digest(sys.implementation.cache_tag, numba.__version__, _compiled_sources())


CACHE_FOLDER = _cache_folder()


def make_cache_folder() -> None:
    """A new version's folder takes the place of the one that has gone unused the longest."""
    if CACHE_FOLDER.is_dir():
        return
    CACHE_FOLDER.mkdir(parents=True, exist_ok=True)
    versions = CACHE_FOLDER.parent.glob("[0-9a-f]" * len(CACHE_FOLDER.name))
    for unused in sorted(versions, key=os.path.getmtime, reverse=True)[KEPT_VERSIONS:]:
        shutil.rmtree(unused, ignore_errors=True)


def cache_is_writable() -> bool:
    """Not by `tempfile`, which tries billions of names if a Windows access list denies writing."""
    probe = CACHE_FOLDER / f"{uuid.uuid4().hex[:12]}.tmp"
    try:
        make_cache_folder()
        try:
            probe.write_bytes(b"A full disk may still take an empty file.")
        finally:
            probe.unlink()
    except OSError:
        return False
    return True
