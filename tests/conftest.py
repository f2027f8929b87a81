import hashlib
import os
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent


def compiled_sources_digest():
    sources = (path.read_bytes() for path in sorted((ROOT / "rhawkes_core").rglob("*.py")))
    compiled = b"".join(text for text in sources if b"@compiled" in text or b"numba" in text)
    return hashlib.sha256(compiled).hexdigest()[:16]


# numba's own cache goes stale when a callee in another file changes.
os.environ["NUMBA_CACHE_DIR"] = str(ROOT / ".numba_cache" / compiled_sources_digest())

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def outside_data():
    """The folder that holds real-data/ and imports/, which may not be redistributed."""
    folder = os.environ.get("RHAWKES_TEST_DATA")
    if not folder:
        pytest.skip("set RHAWKES_TEST_DATA to the folder that holds real-data/ and imports/")
    return Path(folder)
