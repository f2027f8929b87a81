"""What is imported before the first picture."""

import subprocess
import sys


def test_importing_leaves_the_slow_parts_of_scipy_for_later():
    code = "import sys, rhawkes_ui.preload as p; p.load(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "rhawkes_core.fitting.fit" in loaded
    assert not {"scipy.stats", "scipy.optimize", "scipy.interpolate"} & set(loaded)
