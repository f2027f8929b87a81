"""Where the app's scripts and assets are: inside the package once installed, else beside it."""

import zlib
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
SITE = _PACKAGE / "site" if (_PACKAGE / "site").is_dir() else _PACKAGE.parent
ASSETS = SITE / "assets"
_LIVE_CODE = b"".join(path.read_bytes() for path in sorted((ASSETS / "live").glob("*.*")))
LIVE_ROUTE = f"live-{zlib.crc32(_LIVE_CODE):08x}"
"""Where assets/live is served. The name changes with the code, so no browser runs a stale copy."""
COURSE_VARIABLE = "RHAWKES_COURSE"
"""In the environment, a folder of chapters to use in place of the shipped ones."""
