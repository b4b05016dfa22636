"""nestgp reads from a file what the library that wrote it reads."""
import os

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.io import fits
from astropy.table import Table
from astropy.time import Time
from astropy.timeseries import TimeSeries

import fuzz_tables
import nestgp
import random_tables

pytestmark = pytest.mark.filterwarnings("ignore")
SEEDS = range(int(os.environ.get("NESTGP_TABLE_SEEDS", 12)))


def times_of(column):
    """Numbers and a Time as they are, and text or dates as modified Julian dates."""
    if isinstance(column, Time):
        return column
    values = np.asarray(column)
    if values.dtype.kind in "fi":
        return values
    text = np.char.strip(values.astype(str))
    is_day_of_year = text[0].count(":") == 4
    return Time(text if is_day_of_year else pd.to_datetime(text).values).mjd


def numbers_of(column):
    return np.ma.filled(np.ma.array(column, subok=False).astype(float), np.nan)


@pytest.mark.parametrize("kind", random_tables.WRITERS)
def test_random_tables_read_as_their_writer_reads_them(kind, tmp_path):
    read = 0
    for case, path, theirs in random_tables.written(kind, SEEDS, tmp_path):
        y, error = numbers_of(theirs[case.y]), numbers_of(theirs[case.error])
        if theirs[case.y].unit is not None:
            error = error * theirs[case.error].unit.to(theirs[case.y].unit)
        kept, x = np.isfinite(y + error), times_of(theirs[case.x])

        table = nestgp.read_table(path, x=case.x, y=case.y, error=case.error, missing="none")
        if any("taken for a comment" in text for text in table.warnings):
            assert theirs.colnames[0] == "band" and "%p" in theirs["band"]
            continue
        own = table.x
        if isinstance(x, Time):
            clock = table._units.x
            assert clock.scale == x.scale
            x, own = (t.to_value(clock.format) if isinstance(t, Time) else t for t in (x, own))
        np.testing.assert_allclose(times_of(own), x[kept], rtol=1e-14, atol=2e-8, err_msg=path.name)
        np.testing.assert_allclose(table.y, y[kept], rtol=2e-7, err_msg=path.name)
        np.testing.assert_allclose(np.asarray(table.error), error[kept], rtol=1e-12,
                                   err_msg=path.name)
        assert any("dropped" in text for text in table.warnings) == (not kept.all())

        # Left to itself it finds the same columns, or asks.
        try:
            guessed = nestgp.read_table(path, missing="none")
        except ValueError as refusal:
            assert "choose with --" in str(refusal)
        else:
            assert (guessed.x_name, guessed.y_name, guessed.error_name) == (
                table.x_name, table.y_name, table.error_name), path.name
        read += 1
    assert read >= len(SEEDS) / 4


def test_damaged_files_give_numbers_or_a_refusal(tmp_path):
    assert fuzz_tables.fuzz(tmp_path, seed=1, trials=600, tables=2) == []


@pytest.mark.parametrize("suffix", ["fits", "ecsv"])
def test_a_time_series_keeps_its_times_when_y_is_given(suffix, tmp_path):
    dates, path = 2457000.25 + np.arange(4), tmp_path / f"a.{suffix}"
    series = TimeSeries(time=Time(dates, format="jd"), data={
        "a": [4, 3, 9, 1] * units.m, "b": [5, 6, 7, 5] * units.m})
    series.write(path, **({"serialize_method": {"time": "jd1_jd2"}} if suffix == "ecsv" else {}))
    assert nestgp.read_table(path, y="b").x.tolist() == dates.tolist()


def test_fits_unsigned_integers_behind_a_compressed_image(tmp_path):
    rows = Table({"time": [1.5, 2.5], "flux": np.array([7, 2**63 + 2048], np.uint64)})
    image = fits.CompImageHDU(np.random.default_rng(1).normal(size=(20, 20)).astype(np.float32))
    fits.HDUList([fits.PrimaryHDU(), image, fits.table_to_hdu(rows)]).writeto(tmp_path / "a.fits")
    table = nestgp.read_table(tmp_path / "a.fits")
    assert (table.x.tolist(), table.y.tolist()) == ([1.5, 2.5], [7, 2**63 + 2048])


@pytest.mark.parametrize("suffix", ["fits", "ecsv"])
def test_units_that_only_astropy_spells_are_converted_or_refused(suffix, tmp_path):
    def read(y_unit, error_unit):
        TimeSeries(time=Time([58000, 58001], format="mjd"), data={
            "flux": [5, 6] * y_unit, "flux_err": [250, 500] * error_unit,
        }).write(tmp_path / f"a.{suffix}", overwrite=True)
        return nestgp.read_table(tmp_path / f"a.{suffix}").error.tolist()

    assert read(units.ABmag, units.mmag) == [0.25, 0.5]
    assert read(units.one, units.percent) == [2.5, 5]
    with pytest.raises(ValueError, match="cannot be converted"):
        read(units.Jy, units.ABmag)


def test_hdf5_that_pandas_wrote_is_read(tmp_path):
    pytest.importorskip("tables")
    pd.DataFrame({"flux": [5.0, 6]}, pd.Index([1.5, 2.5], name="t")).to_hdf(tmp_path / "a", key="a")
    assert np.array(nestgp.read_table(tmp_path / "a")[:2]).tolist() == [[1.5, 2.5], [5, 6]]


@pytest.mark.parametrize("start, kind", [(b"PAR1\x15", "Parquet"), (b"\x89HDF\r\n\x1a\n", "HDF5")])
def test_a_container_that_cannot_be_read_is_named(start, kind, tmp_path):
    (tmp_path / "a").write_bytes(start + bytes(100))
    with pytest.raises(ValueError, match=kind):
        nestgp.read_table(tmp_path / "a")


def test_a_spreadsheet_keeps_rows_whose_label_looks_like_a_comment(tmp_path):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("openpyxl")
    path = tmp_path / "labels.xlsx"
    frame = pandas.DataFrame(
        {"band": ["g", "%p", "!a", "g"], "x": [1.5, 2.5, 3.5, 4.5], "y": [4.5, 6.5, 5.5, 7.5]})
    frame.to_excel(path, index=False)
    assert list(nestgp.read_table(path).x) == [1.5, 2.5, 3.5, 4.5]
