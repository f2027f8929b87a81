"""What is imported before the first picture."""

import subprocess
import sys

from rhawkes_ui.paths import SITE


def test_importing_leaves_the_slow_parts_of_scipy_for_later():
    code = "import sys, rhawkes_ui.server.preload as p; p.load(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "rhawkes_core.fitting.fit" in loaded
    assert not {"scipy.stats", "scipy.optimize", "scipy.interpolate"} & set(loaded)


def test_the_first_page_loads_the_rest_so_that_no_drag_waits_for_it():
    code = (
        "import sys, threading; from streamlit.testing.v1 import AppTest; "
        f"AppTest.from_file({str(SITE / 'app.py')!r}, default_timeout=120).run(); "
        "[each.join() for each in threading.enumerate() if each.name == 'preload']; "
        "print(*sys.modules)"
    )
    assert "scipy.stats" in subprocess.check_output([sys.executable, "-c", code], text=True).split()
