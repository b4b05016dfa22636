"""The time and memory of reading a table of three columns, each in a new process."""
from __future__ import annotations

import base64
import tempfile
import zipfile
from functools import partial
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator

import numpy as np

from measuring import Row, at_most, in_new_process, rounded, seconds, series

NAMES = ("time", "flux", "flux_err")


def _lines(form: str, values: Any) -> Iterable[str]:
    return (form % tuple(row) for row in values.tolist())


def _csv(path: Path, values: Any) -> None:
    path.write_text(",".join(NAMES) + "\n" + "".join(_lines("%.7f,%.6f,%.6f\n", values)))


def _votable(kind: str, path: Path, values: Any) -> None:
    if kind == "TABLEDATA":
        data = "".join(_lines("<TR><TD>%.7f</TD><TD>%.6f</TD><TD>%.6f</TD></TR>\n", values))
    else:
        flag_bytes = int(kind == "BINARY2")
        rows = np.pad(values.astype(">f8").view(np.uint8), [(0, 0), (flag_bytes, 0)])
        data = f"<STREAM encoding='base64'>{base64.encodebytes(rows.tobytes()).decode()}</STREAM>"
    fields = "".join(f"<FIELD name='{name}' datatype='double'/>" for name in NAMES)
    path.write_text(f"<VOTABLE><RESOURCE><TABLE>{fields}<DATA><{kind}>{data}</{kind}></DATA>"
                    "</TABLE></RESOURCE></VOTABLE>")


def _xlsx(path: Path, values: Any) -> None:
    header = "".join(f"<c t='inlineStr'><is><t>{name}</t></is></c>" for name in NAMES)
    rows = "".join(
        f"<row r='{n}'><c r='A{n}'><v>{x:.7f}</v></c><c r='B{n}'><v>{y:.6f}</v></c>"
        f"<c r='C{n}'><v>{error:.6f}</v></c></row>"
        for n, (x, y, error) in enumerate(values.tolist(), 2))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr("xl/workbook.xml", "<workbook><sheet name='a' id='a'/></workbook>")
        file.writestr("xl/_rels/workbook.xml.rels",
                      "<Relationships><Relationship Id='a' Target='a.xml'/></Relationships>")
        file.writestr("xl/a.xml", f"<worksheet><row>{header}</row>{rows}</worksheet>")


def _fits_ascii(path: Path, values: Any) -> None:
    def header(**cards: Any) -> str:
        return "".join(f"{key:8}= {value}".ljust(80) for key, value in cards.items()) + "END"

    columns = {f"{key}{i + 1}": value for i, name in enumerate(NAMES) for key, value in
               (("TTYPE", f"'{name}'"), ("TFORM", "'F12.7'"), ("TBCOL", 12 * i + 1))}
    path.write_text(header(SIMPLE="T", BITPIX=8, NAXIS=0).ljust(2880) + header(
        XTENSION="'TABLE'", BITPIX=8, NAXIS=2, NAXIS1=36, NAXIS2=len(values), TFIELDS=3, **columns,
    ).ljust(2880) + "".join(_lines(3 * "%12.7f", values)))


def reading(name: str, write: Callable[[Path, Any], None]) -> Iterator[Row]:
    figures = []
    for count in (10 ** 5, 10 ** 6):
        with tempfile.TemporaryDirectory() as folder:
            path, values = Path(folder) / "table", np.column_stack(series(count))
            write(path, values)
            figures.append(in_new_process(f"""
import time, nestgp
nestgp.read_table("examples/hubble/bao.csv")
before, start = peak(), time.perf_counter()
table = nestgp.read_table({str(path)!r})
print(time.perf_counter() - start, peak() - before)
assert len(table.y) == {count} and abs(table.y[-1] - {values[-1, 1]}) < 1e-6
"""))
    (time, memory), (next_time, next_memory) = figures
    yield at_most(f"{name}, 10⁵ to 10⁶ rows: growth of the time", next_time / time, 12, "×",
                  f"{seconds(time)} to {seconds(next_time)}")
    yield at_most("memory of 10⁶ rows, beyond the runtime", next_memory, 120, " MB",
                  f"{rounded(memory)} to {rounded(next_memory)} MB")


ROWS = {"table-csv": partial(reading, "CSV", _csv), "table-xlsx": partial(reading, ".xlsx", _xlsx),
        "table-fits-ascii": partial(reading, "FITS ASCII", _fits_ascii),
        **{f"table-votable-{kind.lower()}": partial(
            reading, f"VOTable {kind}", partial(_votable, kind))
           for kind in ("TABLEDATA", "BINARY", "BINARY2")}}
