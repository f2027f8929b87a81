"""One value for a file, how it is read, what the user knows, and the chosen model."""

import difflib
import inspect
import json
import os
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from numbers import Real
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd

from rhawkes_core.analysis import archive
from rhawkes_core.analysis.decisions import LOADING, Understood, guess, understand
from rhawkes_core.analysis.known_delay import KnownDelay, usual_background
from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events
from rhawkes_core.effects.diurnal import adjust_diurnal
from rhawkes_core.errors import InputError, names_in, one_of
from rhawkes_core.fitting.fit import reopened
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.models.saving import from_json, to_json
from rhawkes_core.progress import Progress
from rhawkes_core.reading import load_table
from rhawkes_core.reading.any_shape import SHAPES
from rhawkes_core.reading.bytes.decoding import contents
from rhawkes_core.reading.read import read_counts, read_events, read_sequences
from rhawkes_core.reading.table.loading import FILES
from rhawkes_core.verdict.compare import Comparison, assuming, compare_as_read
from rhawkes_core.verdict.summary import summarise


def _arguments(reader: Any) -> set[str]:
    return set(inspect.signature(reader).parameters) - {"source"}


_OPTIONS = {
    "events": _arguments(read_events) | {"outages"},
    "sessions": _arguments(read_events) | {"opens", "closes"},
    "sequences": _arguments(read_sequences),
    "counts": _arguments(read_counts),
}


@dataclass(frozen=True, eq=False)
class Analysis:
    """The result of `analyse`. What follows from its fields is worked out when first asked for.

    Attributes
    ----------
    name, content : the file's name and its bytes.
    shape, options : how the file is read. An empty shape is left to the reader.
    steady_for, diurnal, known_delay, model, fixed : see `analyse`.
    choices, attached : what else was chosen in the app, such as outside causes or the settings of
        Streams, and the files that were given there. They apply when the app opens the analysis.
    data : the Events, Sequences or Counts.
    comparison : the Comparison of the usual models, without held-out scores.
    fit : the Fit of the chosen model, or else of the one that the answer names.
    over_time : with a serial interval, the table that `reproduction_number` describes.

    References
    ----------
    The manual of files, docs/files.md, gives the format in which it is saved.

    Examples
    --------
    >>> rh.analyse(b"time,magnitude\\n1,3.1\\n2.5,4.2\\n7,3.4\\n").data.marks.tolist()[-1]
    3.4
    """

    name: str
    content: bytes = field(repr=False)
    shape: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    steady_for: float = 0.0
    diurnal: bool = False
    known_delay: KnownDelay | None = None
    model: Model | None = None
    fixed: tuple[str, ...] = ()
    choices: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, repr=False)
    attached: Mapping[str, bytes] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.shape:
            one_of(self.shape, SHAPES, "The shape")
        known = set().union(*_OPTIONS.values())
        for name in self.options.keys() - known:
            (near,) = difflib.get_close_matches(name, known, 1, 0)
            raise InputError(f"There is no option {name!r:.40}. Did you mean {near!r}?")
        if not (isinstance(self.steady_for, Real) and float(self.steady_for) >= 0):
            raise InputError(
                "The time for which the background is steady must be a length in the unit of the "
                f"data, but it is {self.steady_for!r:.40}."
            )
        if self.model is not None:
            check_model(self.model)

    @cached_property
    def _read(self) -> Understood:
        options = dict(self.options)
        table = load_table(self.content, **{x: options[x] for x in LOADING if x in options})
        found = guess(table, options)
        shape = self.shape or found.shape
        for name in options.keys() - _OPTIONS[shape]:
            raise InputError(
                f"The file is read as {shape}, which take no option {name!r}. Leave that out, or "
                "name another shape."
            )
        return understand(found, shape, options)

    @cached_property
    def data(self) -> Data:
        data = self._read.reading.events
        if self.diurnal and not isinstance(data, Events):
            raise InputError("The time of day can be evened out only in one run of events.")
        return adjust_diurnal(data) if self.diurnal else data

    @cached_property
    def comparison(self) -> Comparison:
        return self._compared(None)

    def _compared(self, progress: Progress, executor: Executor | None = None) -> Comparison:
        unmerged = None if self.diurnal else self._read.unmerged
        found = compare_as_read(self.data, unmerged, progress, executor)
        return assuming(found, float(self.steady_for))

    @cached_property
    def fit(self) -> Fit:
        if self.model is None:
            return summarise(self.comparison).entry.fit
        return reopened(self.model, self.data, self.fixed)

    @cached_property
    def over_time(self) -> pd.DataFrame:
        if self.known_delay is None:
            raise InputError("That needs a serial interval, as in serial_interval=(5, 2).")
        return self.known_delay.over_time(self.data).in_file_terms()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file, which `load_analysis` and the app open. It holds the whole data file."""
        # With what was decided unasked, which a later release might decide otherwise.
        content = to_bytes(replace(self, shape=self._read.shape, options=self._read.options))
        try:
            Path(path).write_bytes(content)
        except OSError as error:
            raise InputError(f"Cannot write {path}: {error.strerror}. Choose another.") from None


def to_bytes(analysis: Analysis) -> bytes:
    record = {
        "name": analysis.name,
        "shape": analysis.shape,
        "options": dict(analysis.options),
        "steady_for": str(float(analysis.steady_for)),  # JSON has no infinity.
        "diurnal": analysis.diurnal,
        "known_delay": analysis.known_delay and asdict(analysis.known_delay),
        "model": analysis.model and json.loads(to_json(analysis.model)),
        "fixed": analysis.fixed,
        "choices": dict(analysis.choices),
    }
    return archive.pack(record, analysis.content, analysis.attached)


def from_bytes(content: bytes) -> Analysis:
    record, original, attached = archive.unpack(content)
    try:
        analysis = Analysis(
            PureWindowsPath(record["name"]).name,
            original,
            record["shape"],
            record["options"],
            float(record["steady_for"]),
            bool(record["diurnal"]),
            None if record["known_delay"] is None else KnownDelay(**record["known_delay"]),
            None if record["model"] is None else from_json(json.dumps(record["model"])).model,
            tuple(names_in(record["fixed"], "fixed")),
            {name: {**values} for name, values in record["choices"].items()},
            attached,
        )
        _ = analysis.data  # An option of the wrong type shows only in reading.
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise InputError(archive.DAMAGED) from None
    return analysis


def analyse(
    source: Any,
    *,
    shape: str | None = None,
    steady_for: float | None = None,
    serial_interval: tuple[float, float] | None = None,
    diurnal: bool = False,
    model: Model | None = None,
    fixed: Any = (),
    **options: Any,
) -> Analysis:
    """Do what the app does with an upload. Where the app would ask, this raises an InputError.

    Unlike `read_events`, it recognises the shape of the data, uses magnitudes and places, counts
    coarse times in bins, and merges repeated rows.

    Parameters
    ----------
    source : a path, an open file, bytes, a DataFrame or a list of times.
    shape : "events", "sessions", "sequences" or "counts". By default it is recognised.
    steady_for : the background takes at least this long to change, as in `compare`.
    serial_interval : the mean and standard deviation of a delay that you know, for `over_time`.
    diurnal : whether to even out the time of day first, as `adjust_diurnal` does.
    model, fixed : a model of your choice, from which `fit` starts, and the parameters to hold.
    options : those of `read_events`, `read_sequences` or `read_counts`; `opens` and `closes` for
        sessions; `outages=True` to leave those out; and `marks=False` to ignore magnitudes.

    Returns
    -------
    Analysis

    References
    ----------
    The manual of the Python API, docs/api.md.

    Examples
    --------
    >>> table = b"date,cases\\n2024-01-01,3\\n2024-01-02,0\\n2024-01-03,5\\n"
    >>> rh.analyse(table, counts="cases").data.count
    8
    """
    name, content, usual = _as_file(source)
    given = {key: value for key, value in options.items() if value is not None}
    held = tuple(names_in(fixed, "fixed"))
    analysis = Analysis(
        name, content, shape or "", usual | given, steady_for or 0.0, diurnal, None, model, held
    )
    background = usual_background(analysis.data)  # Reading now raises any question at once.
    if serial_interval is None:
        return analysis
    if not isinstance(serial_interval, tuple | list) or len(serial_interval) != 2:
        raise InputError("serial_interval is a mean and a standard deviation, such as (5, 2).")
    return replace(analysis, known_delay=KnownDelay(*serial_interval, background=background))


def _as_file(source: Any) -> tuple[str, bytes, dict[str, str]]:
    """The name, the bytes, and any option that keeps what only the source itself shows."""
    if isinstance(source, FILES) or callable(getattr(source, "read", None)):
        content = contents(source)
        path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "table")
        return Path(str(path)).name, content.encode() if isinstance(content, str) else content, {}
    table = load_table(source)
    frame = table.frame.astype(dict.fromkeys(table.frame.select_dtypes(object, "str"), "str"))
    options = {"by": table.columns[0]} if table.per_line else {}
    return "table.parquet", frame.to_parquet(index=False), options


def load_analysis(source: Any) -> Analysis:
    """Open an analysis that `Analysis.save` or the app wrote. That runs no code from the file.

    Parameters
    ----------
    source : a path, an open file or bytes.

    Returns
    -------
    Analysis

    References
    ----------
    The manual of files, docs/files.md, gives the format.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "mine.rhawkes")
    ...     rh.analyse([0.5, 1.2, 4.0, 4.1], steady_for=2).save(path)
    ...     rh.load_analysis(path).steady_for
    2.0
    """
    if not (isinstance(source, FILES) or callable(getattr(source, "read", None))):
        raise InputError(f"Expected the path of a saved analysis, but got {source!r:.60}.")
    content = contents(source)
    return from_bytes(content.encode() if isinstance(content, str) else content)
