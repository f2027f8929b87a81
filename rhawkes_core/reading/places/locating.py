"""From coordinates, which may be missing or coarse, to the events' places on a plane."""

from dataclasses import replace

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.data.projection import Projection
from rhawkes_core.notes import Remedy, as_notes, warning
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.reading.messages import counted
from rhawkes_core.reading.places.coordinates import FilePlaces
from rhawkes_core.reading.places.regions import busiest_region
from rhawkes_core.reading.rows import Selection
from rhawkes_core.reading.times.resolution import find_resolution
from rhawkes_core.seeds import Seed, generator

_FAITHFUL = 5500.0
"""Within so many kilometres of its centre, the projection changes no distance by over a tenth."""
_DISTORTED = "places span so much of the globe that a flat map distorts the distances between them."


def with_places(
    events: Events, rows: Ints, found: FilePlaces, selection: Selection, seed: Seed
) -> Events:
    """`rows` has each event's row. What was done goes into the selection's notes."""
    table, notes, written = selection.table, list(found.notes), found.values[rows]
    unknown = np.isnan(written[:, 0])
    if unknown.all():
        return events
    if unknown.any():
        notes.append(
            f"Places are blank, impossible or placeholders for {counted(unknown.sum(), 'event')}, "
            f"on {table.where(rows[unknown])}. Their times "
            "still count."
        )
    moved = written
    if (cell := _coarse_cell(written[~unknown])) is not None:
        random = generator(seed).spawn(2)[1]  # Not the numbers that moved the times.
        moved = written + cell * random.uniform(-0.5, 0.5, written.shape)
        sides = " by ".join(dict.fromkeys(f"{side:.3g}{'°' * found.degrees}" for side in cell))
        notes.append(
            f"Places are rounded to {sides} and so repeat. Each was moved to a random point "
            "within its cell."
        )
    projection = Projection.around(written) if found.degrees else Projection()
    places = projection.from_file(moved)
    events = replace(events, places=places, projection=projection, file_places=written)
    if found.degrees and (np.hypot(*places[~unknown].T) > _FAITHFUL).mean() > 0.05:
        remedy = Remedy("Keep the busiest region", {"region": busiest_region(events, reach=20)})
        notes.append(warning(_DISTORTED, remedy=remedy))
    selection.notes.extend(note.changed(kind="places") for note in as_notes(notes))
    return events


def _coarse_cell(places: Floats) -> Floats | None:
    """The sides of a cell, if it is rounding that makes places repeat.

    Rounding fills the cells beside a repeated one too, and an address that recurs does not.
    """
    distinct, counts = np.unique(places @ (1, 1j), return_counts=True)
    if len(places) - len(distinct) <= len(places) / 100:
        return None
    axes = distinct.real, distinct.imag
    steps = [find_resolution(np.unique(axis), dated=False) for axis in axes]
    if None in steps:
        return None
    cell = np.array(steps)
    cells = np.sort(np.rint((np.column_stack(axes) - places[0]) / cell) @ (1, 1j))
    around = (cells + step for step in (1, 1j, 1 + 1j, 1 - 1j))
    beside = sum((cells.take(cells.searchsorted(x), mode="clip") == x).sum() for x in around)
    return cell if beside >= (counts > 1).sum() else None
