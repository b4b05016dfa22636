"""Tables from files and from other libraries."""
import pickle

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.table import QTable, Table
from astropy.time import Time
from astropy.timeseries import TimeSeries

import hubble
import nestgp

BAO = hubble.TABLES / "bao.csv"
Z, H, SIGMA = hubble.table("bao")
COLUMNS = {"source": ["a survey"] * 23, "sigma_H": SIGMA, "z": Z, "H": H}


def test_a_file_unpacks_to_three_arrays():
    np.testing.assert_array_equal(nestgp.read_table(BAO), (Z, H, SIGMA))
    x, y, error = nestgp.read_table(str(BAO), x="H", y=1, error="none")
    assert (x.tolist(), y.tolist(), error) == (H.tolist(), Z.tolist(), None)


def test_groups_columns_and_dropped_rows_come_along(tmp_path):
    path = tmp_path / "rv.csv"
    path.write_text("t,rv,err,tel,fwhm\n1,2,1,A,7\n2,,1,A,8\n3,5,1,B,9\n")
    with pytest.warns(nestgp.DataWarning):
        table = nestgp.read_table(path, x=["t", "fwhm"], y="rv", group="tel")
        other = pickle.loads(pickle.dumps(nestgp.read_table(path, columns="fwhm")))
    assert table.x.tolist() == [[1, 7], [3, 9]] and table.groups.tolist() == ["A", "B"]
    assert other.columns["fwhm"].tolist() == [7, 9] and other.warnings == table.warnings != []


@pytest.mark.parametrize("source", [
    BAO, pd.DataFrame(COLUMNS), Table(COLUMNS), Table(COLUMNS).as_array(), COLUMNS,
    QTable({**COLUMNS, "H": H * units.km / units.s, "sigma_H": SIGMA * units.km / units.s})],
    ids=["path", "DataFrame", "astropy", "structured", "dictionary", "units"])
def test_a_whole_table_fits_as_its_arrays_do(source, six):
    result = nestgp.fit(source, **hubble.SIX, seed=1)
    assert result.log_evidence == six.log_evidence and "sigma_H" in str(result)


def test_a_light_curve_loses_its_gaps_and_keeps_its_units():
    """lightkurve's objects are time series with these columns."""
    curve = TimeSeries(time=Time(2457000 + np.arange(4.0), format="jd"), data={
        "flux": [1, np.nan, 2, 3] * units.one, "flux_err": [100, 200, 300, 400] * units.percent,
        "quality": [0, 0, 0, 0], "pdcsap_flux": [9, 8, 9, 9], "pdcsap_flux_err": [5.0, 4, 5, 5]})
    with pytest.warns(nestgp.DataWarning, match="1 of 4"):
        gp = nestgp.GaussianProcess(curve, kernel="none", mean="zero")
    plain = nestgp.GaussianProcess([0, 2, 3], [1, 2, 3], [1, 3, 4], kernel="none", mean="zero")
    assert gp.log_likelihood([]) == pytest.approx(plain.log_likelihood([]))


def test_a_frame_with_dates_for_its_index_uses_them_as_x():
    frame = pd.DataFrame({"sales": [3.0, 1, 2]}, index=pd.date_range("2000-01-01", periods=3))
    table = nestgp.read_table(frame)
    assert (table.x_name, table.y_name, table.error) == ("time", "sales", None)


def test_columns_of_a_frame_are_chosen_as_those_of_a_file():
    table = nestgp.read_table(pd.DataFrame(COLUMNS), x=4, y="Z", error="none", group="source")
    assert (table.x.tolist(), table.y.tolist(), table.error) == (H.tolist(), Z.tolist(), None)
    with pytest.raises(ValueError, match="^y: there is no column 'flux'"):
        nestgp.read_table(pd.DataFrame(COLUMNS), y="flux")


def test_a_frame_without_names_is_read_in_order():
    table = nestgp.read_table(pd.DataFrame(np.c_[Z, H, SIGMA]))
    np.testing.assert_array_equal(table, (Z, H, SIGMA))


def test_text_in_a_chosen_column_is_named():
    with pytest.raises(ValueError, match="^source holds 'a survey' in row 0"):
        nestgp.read_table(pd.DataFrame(COLUMNS), y="source")


def test_a_missing_file_is_named():
    with pytest.raises(ValueError, match="absent.csv"):
        nestgp.read_table("absent.csv")
