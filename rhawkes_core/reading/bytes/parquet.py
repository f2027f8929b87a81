"""A Parquet file as a DataFrame. Its size is counted before repeated values are written out."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rhawkes_core.errors import InputError
from rhawkes_core.reading import limits
from rhawkes_core.reading.messages import listed

PARQUET_MAGIC = b"PAR1"
_WITH_NULLS = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}
"""As floats, which one null would make of them, they would lose digits."""
SUBJECT = "Unpacked, the Parquet file is"


def read_parquet(data: bytes, notes: list[str]) -> pd.DataFrame:
    try:
        return _read(data, notes)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise InputError(
            "The Parquet file is damaged or cut short. Save it again, or save the table as CSV."
        ) from None


def _read(data: bytes, notes: list[str]) -> pd.DataFrame:
    import pyarrow.parquet  # Slow to import, and most files are text.

    file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
    layout, schema = file.metadata, file.schema_arrow
    limits.check_rows(layout.num_rows)
    limits.check_shape(layout.num_rows, len(schema))
    groups = [layout.row_group(at) for at in range(layout.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    limits.check_bytes(sum(chunk.total_uncompressed_size for chunk in chunks), SUBJECT)

    names = [field.name for field in schema if _is_plain(field.type)]
    if others := [name for name in schema.names if name not in names]:
        notes.append(f"Columns of nested or binary values were left out: {listed(others)}.")
    coded = {chunk.path_in_schema for chunk in chunks if chunk.has_dictionary_page}
    # In nanoseconds, which are the default, an old INT96 date outside 1677 to 2262 wraps around.
    file = pyarrow.parquet.ParquetFile(
        pa.BufferReader(data), read_dictionary=coded & set(names), coerce_int96_timestamp_unit="us"
    )
    batches, size = [], 0
    for batch in file.iter_batches(2**14, columns=names):
        size += sum(map(_full_size, batch.columns))
        limits.check_bytes(size, SUBJECT)
        columns = [_decoded(column) for column in batch.columns]
        batches.append(pa.record_batch(columns, batch.schema.names))
    if not batches:
        return pd.DataFrame()
    return pa.Table.from_batches(batches).to_pandas(
        date_as_object=False, types_mapper=_WITH_NULLS.get
    )


def _is_plain(kind: pa.DataType) -> bool:
    kind = getattr(kind, "storage_type", kind)
    return not (pa.types.is_nested(kind) or "binary" in str(kind))


def _full_size(column: pa.Array) -> int:
    if not pa.types.is_dictionary(column.type):
        return column.nbytes
    lengths = pc.binary_length(column.dictionary).take(column.indices)
    return column.indices.nbytes + (pc.sum(lengths).as_py() or 0)


def _decoded(column: pa.Array) -> pa.Array:
    if pa.types.is_time(column.type):  # Python's clock times have no nanoseconds.
        return column.cast(pa.string())
    return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
