"""A sheet of an .xlsx workbook, as a table of text for the reader of spreadsheets."""

import warnings
import zipfile
from pathlib import Path
from typing import Any

from flintpm.errors import InputError, LimitError, import_extra
from flintpm.quotients.grids import require_room
from flintpm.reading.numbers import as_number
from flintpm.reading.records import chosen
from flintpm.settings import require_memory
from flintpm.typing import Floats


def _text(cell: Any, formula: Any, floats: Floats) -> str:
    value = cell.value
    if value is None and formula.value is not None:
        raise InputError(
            f"cell {cell.coordinate} has a formula without a stored value: open and save the workbook first"
        )
    if cell.data_type == "e" or not isinstance(value, str | int | float | None) or isinstance(value, bool):
        raise InputError(f"cell {cell.coordinate} holds {value}, which is neither a number nor an expression")
    if isinstance(value, float) and floats == "binary":
        return str(as_number(value, floats))
    return "" if value is None else " ".join(str(value).split())


def sheet_as_text(path: Path, sheet: str | None, floats: Floats) -> str:
    """Line k + 1 is the sheet's row k."""
    openpyxl = import_extra("openpyxl", "excel")
    try:
        with zipfile.ZipFile(path) as archive:
            require_memory(40 * sum(item.file_size for item in archive.infolist()), f"reading {path.name}")
        with warnings.catch_warnings(action="ignore"), path.open("rb") as stream:
            values, formulas = (openpyxl.load_workbook(stream, data_only=stored) for stored in (True, False))
    except LimitError:
        raise
    # A damaged file is reported with exceptions of many types.
    except Exception as error:
        raise InputError(f"{path.name} is not an .xlsx workbook that can be read: {error}") from error
    sheets = formulas.worksheets
    # A sheet's own dimensions count cells that have only a style.
    used = {x.title: [place for place, cell in x._cells.items() if cell.value is not None] for x in sheets}
    name = chosen([title for title in used if used[title] or sheet is not None], sheet, path.name, "sheet")
    height, width = (max(line) for line in zip((1, 1), *used[name]))
    require_room(height, width, 8)
    rows = zip(*(book[name].iter_rows(max_row=height, max_col=width) for book in (values, formulas)))
    return "sep=\t\n" + "\n".join("\t".join(_text(a, b, floats) for a, b in zip(*row)) for row in rows)
