"""From files and tables to data. `load_table` is the slow stage, `interpret` the quick."""

from rhawkes_core.reading.interpretation import interpret
from rhawkes_core.reading.messages import Ambiguous
from rhawkes_core.reading.read import read_events
from rhawkes_core.reading.rows import Reading
from rhawkes_core.reading.table.loading import load_table
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.timeline import PLAIN

__all__ = ["PLAIN", "Ambiguous", "Reading", "Table", "interpret", "load_table", "read_events"]
