"""`rhawkes fit FILE...`: the app's answer for each file, in the terminal."""

import argparse
import ast
import glob
import io
import logging
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, wait
from contextlib import nullcontext
from dataclasses import replace
from multiprocessing.shared_memory import SharedMemory
from pathlib import Path
from typing import Any, cast

import loky
import pandas as pd

import rhawkes_core as rh
from rhawkes_core.analysis.archive import SUFFIX
from rhawkes_core.data.base import Timed
from rhawkes_core.effects.over_time import OverTime
from rhawkes_core.reading import Ambiguous
from rhawkes_core.verdict.summary import summarise
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.page.steps import latest, words_in
from rhawkes_ui.server.worker import new_pool

Row = dict[str, Any]
_PARTS = ("clustering", "process", "triggering")
_COLUMNS = ("file", "shape", "events", "excitation", "low", "high", *_PARTS, "warnings", "error")
_WORTH_SHARING = 20_000
"""Fewer events are fitted in less time than further processes take to start."""
_ENDED = "The work was ended early, perhaps for lack of memory. Try this file alone."


def _option(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write a name and a value, as in date_order=dmy")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("rhawkes fit", description="Print the answer for each file.")
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a table, or a saved analysis")
    add("--csv", action="store_true", help="print a row for each file")
    add("--reports", type=Path, metavar="FOLDER", help="write each file's report here")
    help = "the background takes at least this long to change, in the unit of the data"
    add("--steady-for", type=float, metavar="TIME", help=help)
    help = "how to read the tables, as in time=onset or date_order=dmy; may be repeated"
    add("--option", type=_option, action="append", default=[], metavar="NAME=VALUE", help=help)
    return parser


def main(arguments: list[str]) -> int:
    """Returns the exit status, which is 1 if any file had no answer."""
    flags = (parser := _parser()).parse_intermixed_args(arguments)
    # Windows leaves patterns to the program.
    paths = [x for y in flags.files for x in (not Path(y).exists() and sorted(glob.glob(y))) or [y]]
    if flags.reports:
        try:
            flags.reports.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            parser.error(f"Cannot make {flags.reports}: {error.strerror}. Name another folder.")
    cast(io.TextIOWrapper, sys.stdout).reconfigure(encoding="utf-8", errors="replace", newline="")
    rows = []
    try:
        for row in _rows(paths, flags):
            rows.append(row)
            if not flags.csv:
                print(_in_words(row), flush=True)
    except KeyboardInterrupt:
        print("\nrhawkes: The work was stopped.", file=sys.stderr)
    if flags.csv:
        table = pd.DataFrame(rows, columns=_COLUMNS).astype({"events": "Int64"})
        print(to_csv(table).decode("utf-8-sig"), end="")
    return int(len(rows) < len(paths) or any(row.get("error") for row in rows))


def _in_words(row: Row) -> str:
    names = ("summary", *_PARTS, "over_time", "warnings", "report", "error")
    lines = [row.get(name) for name in names]
    return "\n  ".join([row["file"], *filter(None, lines)]) + "\n"


def _report_paths(paths: list[str], folder: Path | None) -> Iterator[Path | None]:
    stems = [Path(path).stem for path in paths]
    folded = [stem.casefold() for stem in stems]
    for place, stem in enumerate(stems):
        earlier = folded[:place].count(folded[place])
        yield folder and folder / f"{stem}-report{f'-{earlier + 1}' if earlier else ''}.html"


def _rows(paths: list[str], flags: argparse.Namespace) -> Iterator[Row]:
    """In the order of the files, from a process for each core."""
    pool, cores = new_pool(min(len(paths), loky.cpu_count())), loky.cpu_count() // len(paths)
    memory, on_screen = SharedMemory(create=True, size=len(paths)), sys.stderr.isatty()
    try:
        jobs = [
            pool.submit(_row, path, flags, report, cores, memory, place)
            for place, (path, report) in enumerate(
                zip(paths, _report_paths(paths, flags.reports), strict=True)
            )
        ]
        for done, (path, job) in enumerate(zip(paths, jobs, strict=True), 1):
            while not wait([job], 0.2).done:
                if on_screen:
                    share = sum(cast(memoryview, memory.buf)[: len(paths)]) / len(paths)
                    print(f"Fitting: {share:3.0f}%", end="\r", file=sys.stderr, flush=True)
            print(f"Finished {done} of {len(paths)}: {path}", file=sys.stderr, flush=True)
            try:
                yield job.result()
            except BrokenExecutor:
                yield {"file": path, "error": _ENDED}
    finally:
        pool.shutdown(kill_workers=True)
        memory.unlink()


# The rest runs in the workers.


def _row(
    path: str,
    flags: argparse.Namespace,
    report: Path | None,
    cores: int,
    memory: SharedMemory,
    place: int,
) -> Row:
    """cores: this file's share, among which its models are divided."""
    percents = cast(memoryview, memory.buf)
    row: Row = {"file": path}

    def progress(share: float) -> None:
        percents[place] = round(100 * min(max(share, 0), 0.99))

    try:
        is_saved = path.lower().endswith(SUFFIX)
        analysis = rh.load_analysis(path) if is_saved else rh.analyse(path, **dict(flags.option))
        if flags.steady_for is not None:
            analysis = replace(analysis, steady_for=flags.steady_for)
        is_shared = cores > 1 and analysis.data.size >= _WORTH_SHARING
        with new_pool(cores) if is_shared else nullcontext() as helpers:
            comparison = analysis._compared(progress, helpers)
        row |= _answer(analysis, comparison)
        known, steps = analysis.known_delay, None
        if known and analysis.data.bin_width:
            steps = known.over_time(analysis.data)
            row["over_time"], _ = latest(steps, analysis.data, words_in(analysis._read.reading))
        if report:
            report.write_text(_report(analysis, comparison, steps), encoding="utf-8")
            row["report"] = f"The report is {report}."
    except Ambiguous as error:
        offers = (f"{x} (--option {error.option}={value})" for value, x in error.choices.items())
        row["error"] = f"{error.cause} Choose {' or '.join(offers)}."
    except rh.InputError as error:
        row["error"] = str(error)
    except OSError as error:
        row["error"] = f"Cannot use {error.filename}: {error.strerror}. Choose another path."
    except Exception as error:  # The other files must go on.
        row["error"] = f"This file or an option met a fault in rhawkes: {error!r}"
    percents[place] = 100
    return row


def _answer(analysis: rh.Analysis, comparison: rh.Comparison) -> Row:
    data, (low, high) = analysis.data, comparison.offspring_range
    replies = (f"{x.question} {x.answer}. {x.sentence}" for x in summarise(comparison)[:3])
    return {
        "summary": f"{data.summary}.",
        "shape": analysis._read.shape,
        "events": len(data.times) if isinstance(data, Timed) and not data.start else data.count,
        "excitation": comparison.excitation,
        "low": round(float(low), 4),
        "high": round(float(high), 4),
        **dict(zip(_PARTS, replies, strict=True)),
        "warnings": " ".join(comparison._warnings),
    }


def _report(analysis: rh.Analysis, comparison: rh.Comparison, steps: OverTime | None) -> str:
    """The one that the app's Export gives."""
    logging.disable(logging.WARNING)  # Streamlit would warn that there is no server.
    from rhawkes_ui.export.report import report, report_over_time  # They are slow to import.

    if steps and (known := analysis.known_delay):
        words = words_in(analysis._read.reading)
        return report_over_time(steps, analysis.data, known, analysis.name, words)
    fit = analysis.fit if analysis.model else summarise(comparison).entry.fit
    return report(fit, analysis.name, comparison)
