"""Tables in memory give what the same table gives as a file, and units outlive a fit."""
import datetime
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.io import fits
from astropy.table import Table
from astropy.time import Time

import nestgp

pytestmark = pytest.mark.filterwarnings("ignore::nestgp.DataWarning")
T = np.arange(12) + 0.5
FLUX, ERROR = np.sin(3 * T) + 20, np.linspace(0.1, 0.2, 12)
DATES = [f"2024-01-{day:02}" for day in range(1, 13)]
CURVE = {"time": T, "flux": FLUX, "flux_err": ERROR}
QUICK = dict(kernels="none", noises="errors", seed=1)
FRAMES = {
    "text dates": pd.DataFrame({"n": FLUX[::-1], "date": DATES, "flux": FLUX}),
    "date and time": pd.DataFrame({"date": DATES, "time": "06:00", "flux": FLUX}),
    "time index": pd.DataFrame(CURVE).set_index("time"),
    "None": pd.DataFrame({**CURVE, "flux_err": pd.Series([None, *ERROR[1:]], dtype=object)}),
    "NA": pd.DataFrame({**CURVE, "flux_err": pd.array([pd.NA, *ERROR[1:]], dtype="Float64")}),
    "order": pd.DataFrame({"depth": T, "salinity": FLUX, "temperature": FLUX[::-1] - 9}),
    "marks": pd.DataFrame({**CURVE, "flux": [-99.99, ">21", *FLUX[2:]]}),
    "labels": pd.DataFrame({**CURVE, "flux": FLUX + 50 * (T > 6), "site": [*"aaaaaabbbbbb"]}),
    "named units": pd.DataFrame({"t": T, "RV (km/s)": FLUX, "err (m/s)": ERROR}),
}


def described(table):
    """All but where in the table each warning points."""
    return ([None if array is None else np.asarray(array, float).tolist() for array in table],
            table.x_name, table.y_name, table.error_name,
            [re.sub(r" \(.*(line|row) \d+\)$", "", text) for text in table.warnings])


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_reads_as_its_file_does(name, tmp_path):
    frame = FRAMES[name]
    frame.to_csv(tmp_path / "a.csv", index=frame.index.name is not None)
    assert described(nestgp.read_table(frame)) == described(nestgp.read_table(tmp_path / "a.csv"))


def test_the_time_is_x_and_a_missing_error_costs_only_its_row():
    assert nestgp.read_table(FRAMES["text dates"]).x.tolist() == list(range(60310, 60322))
    assert nestgp.read_table(FRAMES["time index"]).x.tolist() == T.tolist()
    for name in ("None", "NA"):
        assert nestgp.read_table(FRAMES[name]).error.tolist() == ERROR[1:].tolist()
    assert "order of the columns" in nestgp.read_table(FRAMES["order"]).warnings[0]


@pytest.mark.parametrize("module, make", [
    ("polars", lambda polars: polars.DataFrame(CURVE)),
    ("polars", lambda polars: polars.DataFrame(CURVE).lazy()),
    ("pyarrow", lambda pyarrow: pyarrow.table(CURVE)),
    ("pyarrow", lambda pyarrow: pyarrow.table(CURVE).to_batches()[0]),
    ("xarray", lambda xarray: xarray.Dataset({
        "flux": ("time", FLUX, {"units": "Jy"}),
        "flux_err": ("time", 1e3 * ERROR, {"units": "mJy"})}, {"time": T}))])
def test_tables_of_other_libraries_are_read(module, make):
    table = nestgp.read_table(make(pytest.importorskip(module)))
    np.testing.assert_allclose(table, (T, FLUX, ERROR), rtol=1e-15)


def test_the_rows_of_a_fits_file_read_as_the_file_does(tmp_path):
    path = tmp_path / "a.fits"
    Table({"TIME": T, "PDCSAP_FLUX": FLUX * units.Jy, "PDCSAP_FLUX_ERR": ERROR * units.mJy,
           "QUALITY": [32] + 11 * [0]}, meta={"TELESCOP": "TESS"}).write(path)
    expected = nestgp.read_table(path)
    np.testing.assert_allclose(expected, (T[1:], FLUX[1:], ERROR[1:] / 1000), rtol=1e-15)
    with fits.open(path) as file:
        for source in (fits.getdata(path), file, file[1], Table.read(path)):
            assert described(nestgp.read_table(source)) == described(expected)


def test_a_unit_that_astropy_does_not_know_is_carried_along():
    table = Table(CURVE)
    table["flux"].unit = table["flux_err"].unit = "e-/s"
    assert nestgp.fit(table, **QUICK).data.error.tolist() == ERROR.tolist()


def test_where_and_split_keep_the_rows_with_their_units():
    table = Table({**CURVE, "flux": FLUX * units.Jy, "band": [*"gr"] * 6,
                   "id": 2**60 + T.astype(int)})
    chosen = nestgp.read_table(table, where=["band == r", "time < 5"])
    assert chosen.x.tolist() == [1.5, 3.5]
    assert nestgp.read_table(table, where=f"id == {2**60 + 1}").x.tolist() == [1.5]
    parts = nestgp.read_table(table, group="band").split()
    assert list(parts) == ["g", "r"] and parts["r"].groups is None
    assert parts["r"].y.unit == "Jy" and parts["r"].y.tolist() == FLUX[1::2].tolist()
    with pytest.raises(ValueError, match="band has the values 'g', 'r'"):
        nestgp.read_table(table, where="band == i")
    with pytest.raises(ValueError, match="no groups"):
        chosen.split()


def test_a_column_of_another_length_is_not_passed_over_in_silence():
    assert "shape (3,)" in nestgp.read_table({**CURVE, "flux_err": ERROR[:3]}).warnings[0]


@pytest.mark.parametrize("dates", [
    np.array(["2200-01-01T12", "2200-01-02T12"], "datetime64[ns]"),
    [datetime.datetime(2200, 1, day, 14, tzinfo=datetime.timezone(datetime.timedelta(hours=2)))
     for day in (1, 2)]])
def test_distant_dates_do_not_overflow(dates):
    first = (datetime.date(2200, 1, 1) - datetime.date(1858, 11, 17)).days + 0.5
    result = nestgp.fit(dates, [1, 2], 0.1, **QUICK)
    assert result.data.x.tolist() == [first, first + 1]


@pytest.mark.parametrize("from_file", [False, True])
def test_a_saved_run_converts_what_it_is_given(from_file, tmp_path):
    source = Table({"time": T * units.day, "rv": FLUX * units.km / units.s, "err": ERROR,
                    "height": np.cos(T) * units.km})
    if from_file:
        source.write(tmp_path / "a.ecsv")
        source = tmp_path / "a.ecsv"
    fitted = nestgp.fit(nestgp.read_table(source, columns="height"), output=tmp_path / "run",
                        means="constant + regressors(height)", **QUICK)
    plain = fitted.predict(2, columns={"height": 2}, noise=True, yerr=0.5)
    for result in (fitted, nestgp.load(tmp_path / "run"), pickle.loads(pickle.dumps(fitted))):
        given = result.predict(48 * units.hour, columns={"height": 2000 * units.m}, noise=True,
                               yerr=500 * units.m / units.s)
        np.testing.assert_allclose([given.mean, given.std], [plain.mean, plain.std], rtol=1e-12)
        with pytest.raises(ValueError, match="^column height is in s"):
            result.predict(2, columns={"height": 2 * units.s})


def test_a_saved_run_knows_its_clock_and_uncommon_units(tmp_path):
    nestgp.fit(Time(T + 2457000, format="jd", scale="tdb"), FLUX, ERROR, output=tmp_path / "run",
               columns={"h": np.cos(T) * units.imperial.ft}, **QUICK)
    given = nestgp.load(tmp_path / "run").predict(
        Time(57003.5, format="mjd", scale="tdb"), columns={"h": 0.3048 * units.m})
    assert given.x.tolist() == [2457004] and given._query.arrays["column:h"] == pytest.approx(1)


def test_a_unit_that_the_data_lack_is_refused():
    gp = nestgp.GaussianProcess(T, FLUX, ERROR, "none", "regressors(h)", columns={"h": np.cos(T)})
    with pytest.raises(ValueError, match="^column h has the unit m"):
        gp.predict([1, 1], 2, columns={"h": 2 * units.m})


def test_saving_beside_a_root_that_getdist_would_merge_warns(tmp_path):
    result = nestgp.fit(T, FLUX, ERROR, output=tmp_path / "run", **QUICK)
    with pytest.warns(UserWarning, match="GetDist will merge run_2 and run"):
        result.save(tmp_path / "run_2")
