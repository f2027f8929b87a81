"""Models as versioned JSON. Every released version must stay readable.

A field that an older file lacks takes its default, so a new field needs one that keeps the meaning.
"""

import json
import os
from dataclasses import fields
from pathlib import Path
from typing import IO, Any, NamedTuple

from rhawkes_core.errors import InputError
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.parameters import Component, concrete, discovered

FORMAT, VERSION = "rhawkes-model", 4
LARGEST_FILE = 30_000_000
"""It holds the largest table of outside causes."""


class Saved(NamedTuple):
    model: Model
    time_unit: str


def to_json(model: Model, time_unit: str = "") -> str:
    check_model(model)
    saved = {"format": FORMAT, "version": VERSION, "time_unit": time_unit, "model": _plain(model)}
    return json.dumps(saved, indent=2) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, Component):
        parts = {each.name: _plain(getattr(value, each.name)) for each in fields(value)}
        return {"class": type(value).__name__, **parts}
    if callable(value):
        raise InputError(
            "A Python function cannot be saved. Use Steps or Smooth as the baseline, "
            "and Histogram as the delay."
        )
    return [_plain(entry) for entry in value] if isinstance(value, tuple) else value


def from_json(text: str | bytes) -> Saved:
    try:
        saved = json.loads(text) if len(text) <= LARGEST_FILE else None
    except (ValueError, RecursionError):
        saved = None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(
            "This is not a saved rhawkes model. Choose a JSON file that rhawkes wrote."
        )
    if saved.get("version") not in range(1, VERSION + 1):
        raise InputError(
            f"This model has format version {saved.get('version')!r:.20}, but this release reads "
            f"up to version {VERSION}. Upgrade rhawkes."
        )
    try:
        model = _build(saved.get("model"), _classes())
    except (TypeError, RecursionError) as error:
        raise InputError(f"The saved model is damaged ({error}). Save it again.") from None
    check_model(model)
    return Saved(model, str(saved.get("time_unit", "")))


def _classes() -> dict[str, type[Component]]:
    """By name, with those in files that nothing has imported yet."""
    for folder in ("distributions", "curves", "immigration", "models"):
        discovered(Component, f"rhawkes_core.{folder}")
    return {kind.__name__: kind for kind in concrete(Component)}


def _path(path: object, what: str) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"Expected {what}, but got {path!r:.60}.")
    return Path(path)


def _build(value: Any, kinds: dict[str, type[Component]]) -> Any:
    if isinstance(value, list):
        return tuple(_build(entry, kinds) for entry in value)
    if not isinstance(value, dict):
        return value
    if value.get("class") not in kinds:
        raise InputError(
            f"The saved model has a part of the unknown kind {value.get('class')!r:.40}. "
            "Upgrade rhawkes, or save the model again."
        )
    parts = {name: _build(entry, kinds) for name, entry in value.items() if name != "class"}
    return kinds[value["class"]](**parts)


def save_model(model: Model, path: str | os.PathLike[str], time_unit: str = "") -> None:
    """Write a model as JSON, which every later release will read.

    Parameters
    ----------
    model : any model whose rate is not a Python function.
    path : the file to write.
    time_unit : such as "days". With it, the app can convert the model to its data's unit.

    Returns
    -------
    None

    References
    ----------
    The manual of files, docs/files.md, gives the format.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "model.json")
    ...     rh.save_model(model, path, time_unit="days")
    ...     rh.load_model(path) == model
    True
    """
    text = to_json(model, time_unit)
    try:
        _path(path, "a path to write to").write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another path.") from None


def load_model(source: str | os.PathLike[str] | IO[Any]) -> Model:
    """Read a model that `save_model` or the app wrote.

    Parameters
    ----------
    source : a path or an open file.

    Returns
    -------
    The model, in the unit of time that it was saved in.

    References
    ----------
    The manual of files, docs/files.md, gives the format.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "model.json")
    ...     rh.save_model(model, path, time_unit="days")
    ...     rh.load_model(path) == model
    True
    """
    try:
        if hasattr(source, "read"):
            text = source.read()
        else:
            text = _path(source, "the path of a saved model, or an open file").read_bytes()
    except UnicodeDecodeError:
        text = ""
    except OSError as error:
        raise InputError(f"Cannot read the model: {error.strerror}. Check the path.") from None
    return from_json(text).model
