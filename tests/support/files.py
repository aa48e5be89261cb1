"""Reading files that a test spells out."""

import io
import json

import numpy as np

import etsp


def as_bytes(contents):
    if isinstance(contents, bytes | str):
        return contents.encode() if isinstance(contents, str) else contents
    if not isinstance(contents, np.ndarray):
        return json.dumps(contents).encode()
    file = io.BytesIO()
    np.save(file, contents)
    return file.getvalue()


def read(contents, reader=etsp.read, **options):
    """Text and bytes as they are, an array as .npy, and anything else as JSON."""
    return reader(io.BytesIO(as_bytes(contents)), **options)


def table(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def workbook(**sheets):
    import openpyxl

    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()
