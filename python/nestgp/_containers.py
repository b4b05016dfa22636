"""Parquet and HDF5 files, which are left to astropy or pandas."""
from __future__ import annotations

import importlib
import os
from typing import Any

from ._types import Path


def load(path: Path) -> Any:
    """The table in such a file; None for any other file."""
    name = os.fsdecode(path)
    try:
        # What is read from a pipe would be lost to the reader that comes next.
        with open(name if os.path.isfile(name) else os.devnull, "rb") as file:
            start = file.read(8)
    except OSError:
        return None
    if start.startswith(b"PAR1\x15"):
        kind, reader, needs = "Parquet", _parquet, "pyarrow, with astropy if that wrote it,"
    elif start == b"\x89HDF\r\n\x1a\n":
        kind, reader, needs = "HDF5", _hdf5, "astropy and h5py, or pandas and tables"
    else:
        return None
    try:
        return reader(name)
    except ImportError as failure:
        raise ValueError(f"{name}: this is {kind}; install {needs} to read it, or convert it to "
                         "CSV, ECSV or FITS where it was written.") from failure
    except MemoryError:
        raise
    except Exception as failure:  # Each of these libraries has exceptions of its own.
        cause = " ".join(str(failure).split())[:200]
        raise ValueError(f"{name}: this {kind} file cannot be read: {cause}") from failure


def _optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def _parquet(name: str) -> Any:
    """Only astropy restores the units and times that it wrote, and only pandas its index."""
    parquet = _optional("pyarrow.parquet")
    if parquet and b"table_meta_yaml" in (parquet.read_schema(name).metadata or {}):
        return importlib.import_module("astropy.table").Table.read(name, format="parquet")
    if parquet and not _optional("pandas"):
        return parquet.read_table(name)
    return importlib.import_module("pandas").read_parquet(name)


def _hdf5(name: str) -> Any:
    h5py, tables = _optional("h5py"), []
    if h5py:
        with h5py.File(name, "r") as file:
            items: dict[str, Any] = {}
            file.visititems(lambda key, item: items.update({key: item}))
            if not any("pandas_type" in item.attrs for item in items.values()):
                sets = {key: item for key, item in items.items() if isinstance(item, h5py.Dataset)}
                if any(item.external or item.is_virtual for item in sets.values()):
                    raise ValueError("its data are in other files, which are not opened")
                tables = [key for key, item in sets.items() if item.dtype.names]
                if not tables:
                    return {key: item[()] for key, item in sets.items() if item.ndim == 1}
    if len(tables) > 1:
        raise ValueError(f"it holds the tables {', '.join(tables)}; read one, and pass that")
    if tables:
        astropy = importlib.import_module("astropy.table")
        return astropy.Table.read(name, format="hdf5", path=tables[0])
    return importlib.import_module("pandas").read_hdf(name)
