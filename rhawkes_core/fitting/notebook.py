"""Results as HTML, for notebooks."""

from collections.abc import Iterable
from html import escape

import pandas as pd


def as_html(heading: str, table: pd.DataFrame, remarks: Iterable[str] = ()) -> str:
    """All text is escaped: warnings can quote a user's file."""
    body = table.to_html(float_format="{:.5g}".format, escape=True, border=0)
    after = "".join(f"<p>{escape(remark)}</p>" for remark in remarks)
    return f"<div><p><strong>{escape(heading)}</strong></p>{body}{after}</div>"
