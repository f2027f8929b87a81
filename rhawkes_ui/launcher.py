"""The `rhawkes` command."""

import os
import sys

from rhawkes_ui import preload
from rhawkes_ui.paths import SITE


def main() -> None:
    """Open the app. Any flags go on to `streamlit run`, and win over the app's own settings."""
    # The matrices here are tiny, and idle BLAS threads would spin on the visitors' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from streamlit.runtime.pages_manager import PagesManager
    from streamlit.web import cli

    # With this, even a deep link goes through app.py, which waits for the preloading.
    PagesManager.uses_pages_directory = False
    preload.start()
    cli.main(["run", str(SITE / "app.py"), *sys.argv[1:]], prog_name="streamlit")


if __name__ == "__main__":
    main()
