"""Excel workbooks. Each sheet becomes CSV text, so that it is understood as any other table is."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from itertools import zip_longest

from exact_sbut.errors import InputError
from exact_sbut.files.text.cells import split
from exact_sbut.files.text.decoding import TOO_LARGE, library_reading
from exact_sbut.files.text.rows import NUMBER
from exact_sbut.inputs.limits import MAX_FILE_BYTES
from exact_sbut.phrases import quoted

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
WORKBOOKS = (*ZIP, _OLD_EXCEL)

Sheet = tuple[str, Iterable[Iterable[object]]]


def read_sheets(data: bytes) -> dict[str, str] | None:
    """The text of each sheet that is neither hidden nor empty, by name. None if this is no workbook."""
    if data.startswith(ZIP):
        with library_reading("zip"):
            members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(member.file_size for member in members) > MAX_FILE_BYTES:
            raise InputError(TOO_LARGE)
        if not any(re.fullmatch(r"xl/workbook\d*\.xml", member.filename) for member in members):
            return None
    elif not data.startswith(_OLD_EXCEL):
        return None
    with library_reading("Excel"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which hold no values.
        sheets = _xlsx(data) if data.startswith(ZIP) else _xls(data)
        texts = {
            name: "".join(",".join(map(_cell, row)).rstrip(",") + "\n" for row in rows)
            for name, rows in sheets
        }
    if filled := {name: text for name, text in texts.items() if text.strip()}:
        return filled
    raise InputError("the workbook is empty")


def without_remarks(sheets: dict[str, str]) -> tuple[dict[str, str], list[str]]:
    """The sheets but those with a single column and no number, if others remain, and a note on each."""
    remarks = [
        name
        for name, text in sheets.items()
        if all(len(split(line, ",")) == 1 and not NUMBER.fullmatch(line) for line in text.split("\n"))
    ]
    if len(remarks) == len(sheets):
        return sheets, []
    notes = [f"the sheet {quoted(name)}, which holds only text, left out" for name in remarks]
    return {name: text for name, text in sheets.items() if name not in remarks}, notes


def _xlsx(data: bytes) -> Iterator[Sheet]:
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
    )

    def rows(name: str) -> Iterator[list[object]]:
        for book in (values, formulas):
            book[name].reset_dimensions()  # Some writers understate them, which would lose cells.
        for row, written in zip_longest(values[name].iter_rows(), formulas[name].iter_rows()):
            for cell, source in zip(row, written):
                if cell.value is None and source.data_type == "f" and cell.data_type != "str":
                    raise InputError(
                        f"sheet {quoted(name)}: the formula in {source.coordinate} has no saved value: "
                        "open the workbook in a spreadsheet and save it"
                    )
            yield [cell.value for cell in row]

    return ((sheet.title, rows(sheet.title)) for sheet in values.worksheets if sheet.sheet_state == "visible")


def _xls(data: bytes) -> Iterator[Sheet]:
    import xlrd

    def value(kind: int, content: float | str) -> object:
        if kind == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(content, book.datemode)
        return xlrd.error_text_from_code[content] if kind == xlrd.XL_CELL_ERROR else content

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        if not sheet.visibility:
            yield sheet.name, ([value(cell.ctype, cell.value) for cell in row] for row in sheet.get_rows())


def _cell(value: object) -> str:
    if isinstance(value, int | float):
        return repr(+value).removesuffix(".0")
    if isinstance(value, date):  # In a form that is refused wherever a number is needed.
        return f"{value.year}-{value.month:02}-{value.day:02}"
    if isinstance(value, time | timedelta):
        return f'"{value}"'
    text = unicodedata.normalize("NFC", re.sub(r"[\r\n]+", " ", str(value or "")).strip())
    return text if re.fullmatch(r"[-+\w./]*", text) else '"' + text.replace('"', '""') + '"'
