"""A DataFrame or a GeoDataFrame. Neither pandas nor GeoPandas is imported."""

from typing import Any

from ddt.core.errors import InputError
from ddt.importing.formats.matrix import is_matrix
from ddt.importing.tables import Row, Table, Wanted
from ddt.importing.tables.cells import cell_of


def is_frame(source: object) -> bool:
    return hasattr(source, "itertuples") and hasattr(source, "columns")


def read_frame(frame: Any, wanted: Wanted) -> Table:
    if wanted.may_be_matrix and frame.index.names == [None] and _has_rows_named_as_columns(frame):
        frame = frame.rename_axis(frame.columns.name or "from")
    # OSMnx keeps an edge's ends in the index.
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)
    # GeoPandas has `active_geometry_name` only from 1.0 on.
    shape_name = frame.geometry.name if hasattr(type(frame), "to_crs") and hasattr(frame, "geometry") else None
    plain = frame if shape_name is None else frame.drop(columns=shape_name)
    values = plain.astype(object).where(plain.notna(), None).to_numpy().tolist()
    shapes = [None] * len(frame) if shape_name is None else list(frame[shape_name])
    rows = [Row(index + 1, list(map(cell_of, values[index])), shape) for index, shape in enumerate(shapes)]
    if not rows:
        raise InputError("the table has no rows")
    table = Table(list(map(str, plain.columns)), rows)
    if shape_name is not None:
        table.is_layer, table.crs = True, frame.crs
    elif not (wanted.is_header(table.keys) or (wanted.may_be_matrix and is_matrix(table))):
        listed = ", ".join(table.headings)
        raise InputError(f"the table lacks {wanted.needs}; its columns are {listed}; {wanted.offer(table.headings)}")
    return table


def _has_rows_named_as_columns(frame: Any) -> bool:
    """As a matrix has. An index that only counts the rows may match by chance, so then all columns must."""
    shared = len({*map(str, frame.index)} & {*map(str, frame.columns)})
    return bool(shared >= len(frame.columns) * (1 if type(frame.index).__name__ == "RangeIndex" else 0.5))
