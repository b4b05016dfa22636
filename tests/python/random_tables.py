"""Random tables with units, masks, times and awkward names, as astropy and pandas write them."""
import importlib.util
import re
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from astropy import units
from astropy.io import fits
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time

NAMES = [("time", "flux", "flux_err"), ("BJD_TDB", "RV", "e_RV"), ("t", "mag", "magerr"),
         ("obs time", "V mag", "V mag error"), ("MJD", "B-V", "sigma_B-V"),
         ("date", "rate.1", "err rate.1"), ("Zeit", "Höhe", "Fehler"), ("TIME", "2nd", "2nd_unc")]
UNITS = [(None, None), ("km/s", "km/s"), ("km/s", "m/s"), ("mag", "mmag"), ("mJy", "uJy"),
         ("W/m2", "erg/(s cm2)"), ("K", "mK"), ("ct/s", "ct/min"), ("pc", "AU")]
LABELS = ["g", "r", "HD 1", "a,b", "x;y", "12b", "O'Neil", "<i&j", "%p"]
TIMES = ["jd", "mjd", "isot", "iso", "yday", "unix", "decimalyear", "ymdhms"]


class Case(NamedTuple):
    table: Table
    x: str
    y: str
    error: str


def draw(seed):
    random = np.random.default_rng(seed)

    def one(items):
        return items[random.integers(len(items))]

    count, (x, y, error), (y_unit, error_unit) = random.integers(6, 40), one(NAMES), one(UNITS)
    times = 58000 + np.cumsum(random.uniform(0.1, 9, count)).round(5)
    if random.random() < 0.6:
        times = Time(times, format="mjd", scale=one(["utc", "tdb"]), precision=6)
        times.format = one(TIMES)
    size = one([1, 1e-7, 1e9])
    values = (size * random.normal(one([0, 15]), 1, count)).astype(one([float, np.float32]))
    if random.random() < 0.2:
        values, size = random.integers(1, 90, count).astype(one([np.int16, np.int64])), 10
    errors = size * random.uniform(0.01, 0.1, count)
    errors *= units.Unit(y_unit).to(error_unit) if y_unit else 1

    def masked(numbers, unit):
        mask = (random.random(count) < one([0, 0.2])) & (np.arange(count) > 2)
        return (MaskedColumn(numbers, mask=mask, unit=unit) if mask.any()
                else Column(numbers, unit=unit))

    columns = {x: times, y: masked(values, y_unit), error: masked(errors, error_unit),
               "band": random.choice(random.choice(LABELS, 3), count),
               "airmass": masked(random.uniform(1, 2, count).round(3), None),
               "source_id": random.integers(2**61, 2**62, count)}
    names = [x, y, error, *random.choice(list(columns)[3:], random.integers(4), replace=False)]
    return Case(Table({name: columns[name] for name in random.permutation(names)}), x, y, error)


def plain_times(table):
    """For the formats that know no Time, its numbers or its text."""
    table = table.copy()
    for name, column in list(table.columns.items()):
        if isinstance(column, Time):
            table[name] = column.isot if column.format == "ymdhms" else column.value
    return table


def by_astropy(format, keeps_times=False, **options):
    def write(table, path):
        if format.endswith("tex") and "band" in table.colnames:  # astropy escapes nothing
            table = table.copy()
            table["band"] = [re.sub("([&%])", r"\\\1", label) for label in table["band"]]
        (table if keeps_times else plain_times(table)).write(path, format=format, **options)
        native = {"astropy_native": True} if format == "fits" else {}
        names = {"use_names_over_ids": True} if format == "votable" else {}
        if format.endswith("tex"):  # astropy would read its own row of units as data
            return plain_times(table)
        return Table.read(path, format=format, **native, **names)
    return write


def with_masks_apart(format):
    def write(table, path):
        methods = {name: "jd1_jd2" if isinstance(column, Time) else "data_mask"
                   for name, column in table.columns.items()}
        return by_astropy(format, True, serialize_method=methods)(table, path)
    return write


def fits_ascii(table, path):
    table = plain_times(table)
    fits.TableHDU.from_columns([fits.Column(
        name, {"f": "D25.17", "i": "I20", "U": "A30"}[column.dtype.kind],
        unit=column.unit and column.unit.to_string("fits"),
        array=np.ma.filled(column, np.nan if column.dtype.kind == "f" else 1))
        for name, column in table.columns.items()]).writeto(path)
    return Table.read(path, format="fits")


def by_pandas(kind, **options):
    def write(table, path):
        frame = table.to_pandas()
        getattr(frame, f"to_{kind}")(path, index=False, **options)
        return Table.from_pandas(getattr(pd, f"read_{kind}")(path, **options))
    return write


# Each writes a table to a path, and returns what its own library reads back.
WRITERS = {
    "ecsv": by_astropy("ascii.ecsv", True),
    "comma.ecsv": by_astropy("ascii.ecsv", True, delimiter=","),
    "apart.ecsv": with_masks_apart("ascii.ecsv"),
    "fits": by_astropy("fits", True),
    "fits.gz": by_astropy("fits", True),
    "apart.fits": with_masks_apart("fits"),
    "ascii.fits": fits_ascii,
    **{f"{kind}.vot": by_astropy("votable", tabledata_format=kind)
       for kind in ("tabledata", "binary", "binary2")},
    **{kind: by_astropy(f"ascii.{kind}") for kind in (
        "ipac", "mrt", "rdb", "csv", "tab", "basic", "commented_header", "fixed_width", "latex",
        "aastex")},
    "pandas.csv": by_pandas("csv"),
    "german.csv": by_pandas("csv", sep=";", decimal=","),
    "csv.zip": by_pandas("csv"),
}
if importlib.util.find_spec("openpyxl"):
    WRITERS["xlsx"] = by_pandas("excel")
if importlib.util.find_spec("pyarrow"):
    WRITERS.update({"pandas.parquet": by_pandas("parquet"), "parquet": by_astropy("parquet", True)})
if importlib.util.find_spec("h5py"):
    def hdf5(table, path):
        table.write(path, path="data", serialize_meta=True)
        return Table.read(path)
    WRITERS["hdf5"] = hdf5


def written(kind, seeds, folder):
    """Each case, its file, and the table as its writer reads it. Those it cannot are left out."""
    for seed in seeds:
        case, path = draw(seed), folder / f"{seed}.{kind}"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                theirs = WRITERS[kind](case.table, str(path))
            except Exception:  # Not every format can hold every name, mask or type.
                continue
        if {case.x, case.y, case.error} <= set(theirs.colnames):
            yield case, path, theirs
