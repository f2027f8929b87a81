"""The `rhawkes` command."""

import argparse
import logging
import os
import runpy
import shutil
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from rhawkes_ui.paths import ASSETS, COURSE_VARIABLE, SITE
from rhawkes_ui.server import preload
from rhawkes_ui.server.limits import PUBLIC_VARIABLE


def _own_flags() -> list[str]:
    """Acts on them, and returns the rest."""
    parser = argparse.ArgumentParser("rhawkes", add_help=False, allow_abbrev=False)
    for flag, help in (
        ("--course", "use the chapters in this folder"),
        ("--copy-course", "copy the shipped chapters to this new folder"),
        ("--export-course", "write the course here, as pages that need no server"),
    ):
        parser.add_argument(flag, type=Path, metavar="FOLDER", help=help)
    parser.add_argument("--public", action="store_true", help="lower the limits for each visitor")
    flags, rest = parser.parse_known_args()
    if "--help" in rest:
        others = "`rhawkes fit FILE...` prints answers. Other flags go on to Streamlit.\n"
        print(parser.format_help(), others, sep="\n", flush=True)
    if flags.public:
        os.environ[PUBLIC_VARIABLE] = "1"
    if flags.copy_course:
        try:
            shutil.copytree(ASSETS / "course", flags.copy_course, copy_function=shutil.copyfile)
        except OSError as error:
            parser.error(f"{error}. Name a new folder, in a place that you may write to.")
        print(f"Change the chapters there, then run: rhawkes --course {flags.copy_course}")
        sys.exit()
    if flags.course:
        if not flags.course.is_dir():
            parser.error(f"There is no folder {flags.course}. Make one with --copy-course.")
        os.environ[COURSE_VARIABLE] = str(flags.course.resolve())
    if flags.export_course:
        if rest:
            parser.error(f"--export-course goes only with --course. Leave out {' '.join(rest)}.")
        _export(flags.export_course)
        sys.exit()
    return rest


def _export(folder: Path) -> None:
    from rhawkes_core import InputError
    from rhawkes_ui.offline_course.export import export_course

    logging.disable(logging.WARNING)  # Streamlit would warn at every call that there is no server.
    try:
        size = export_course(folder, partial(print, flush=True))
    except InputError as error:
        sys.exit(f"rhawkes: {error}")
    except KeyboardInterrupt:
        sys.exit("rhawkes: The export was stopped. Run the command again to finish it.")
    print(f"Wrote {size / 1e6:.1f} MB. Open {folder / 'index.html'}, or upload the whole folder.")


def main() -> None:
    """Open the app. Other flags go on to `streamlit run`, and win over the app's own settings."""
    # The matrices here are tiny, and idle BLAS threads would spin on the visitors' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # In the processes that we start, no file of the current folder may hide a module.
    os.environ["PYTHONSAFEPATH"] = "1"
    if sys.argv[1:2] == ["fit"]:
        from rhawkes_ui import fit_command

        sys.exit(fit_command.main(sys.argv[2:]))
    flags = _own_flags()
    # The socket's thread waits this long behind each busy page, several times for every picture.
    sys.setswitchinterval(0.001)
    import streamlit  # noqa: F401  (Here first, or two threads would import it at once.)

    # With this, even a deep link goes through app.py, which waits for the preloading. It is not a
    # public interface. Without it, `shell.page` sends a deep link there by running it twice.
    with suppress(ImportError):
        from streamlit.runtime.pages_manager import PagesManager

        PagesManager.uses_pages_directory = False
    preload.start()
    sys.argv = ["streamlit", "run", str(SITE / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")


if __name__ == "__main__":
    main()
