import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from rhawkes_core import warm_up

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """Compile once, before the workers and the servers that would each do it themselves."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # For the workers, as in the app.
    if not warm_up.is_done():
        warm_up.compile_everything()


def pytest_collection_finish():
    """Or every full collection of garbage would go through all that has been imported."""
    gc.freeze()


@pytest.fixture(scope="session")
def outside_data():
    """The folder that holds real-data/ and imports/, which may not be redistributed."""
    folder = os.environ.get("RHAWKES_TEST_DATA")
    if not folder:
        pytest.skip("set RHAWKES_TEST_DATA to the folder that holds real-data/ and imports/")
    return Path(folder)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("RHAWKES_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure. {report.longrepr[2]}"
    return report
