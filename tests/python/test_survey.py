"""fit_many on local threads."""
import csv
import functools
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import hubble
import nestgp
from surveys import QUICK, alone, curve, curves, digits, stamps


@pytest.fixture(scope="module")
def plain():
    return alone(4)


@pytest.mark.parametrize("threads", [1, 3, 9])
def test_data_set_i_gives_the_plain_fit_with_seed_i_on_any_threads(plain, threads):
    assert list(map(digits, nestgp.fit_many(curves(4), **QUICK, threads=threads))) == plain


def test_results_are_in_order_though_the_first_ends_last(plain):
    others_ended = threading.Event()

    def slow():
        assert others_ended.wait(60)
        return curve(0)

    survey = nestgp.fit_many([slow, *curves(4)[1:]], **QUICK, threads=2,
                             progress=lambda done, total: done == 3 and others_ended.set())
    assert list(map(digits, survey)) == plain
    assert [result.seed for result in (survey[-1], *survey[1:3])] == [3, 1, 2]


@pytest.mark.parametrize("in_flight, most", [(3, 3), (None, 8)])
def test_a_stream_is_read_no_further_ahead_than_the_bound(in_flight, most):
    done, ahead = [], []

    def stream():
        for index in range(20):
            ahead.append(index + 1 - len(done))
            yield curve(index)

    with ThreadPoolExecutor(2) as pool:
        nestgp.fit_many(stream(), pool, kernels="none", means="zero", noises="errors",
                        in_flight=in_flight, progress=lambda *now: done.append(now))
    assert max(ahead) == most and done == [(count, None) for count in range(1, 21)]


def test_a_generator_may_reuse_its_arrays(plain):
    def stream(buffer=np.empty((3, 12))):
        for index in range(4):
            buffer[:] = curve(index)
            yield buffer

    assert list(map(digits, nestgp.fit_many(stream(), **QUICK))) == plain


def test_every_form_of_a_data_set_gives_the_same_fit(tmp_path):
    x, y, yerr = curve(0)
    frame = pd.DataFrame({"time": x, "flux": y, "flux_err": yerr})
    frame.to_csv(tmp_path / "star.csv", index=False)
    forms = [[x, y, 0.3], dict(x=x, y=y, yerr=yerr), frame, tmp_path / "star.csv",
             nestgp.read_table(frame), functools.partial(curve, 0)]
    survey = nestgp.fit_many(forms, kernels="none", means="zero", noises="errors")
    chi_square = np.sum((y / 0.3)**2)
    assert [result.log_evidence.value for result in survey] == pytest.approx(
        [-chi_square / 2 - 12 * np.log(0.3 * np.sqrt(2 * np.pi))] * 6)
    assert list(survey.rows())[3]["file"] == str(tmp_path / "star.csv")


def test_a_dictionary_may_bring_its_own_models():
    x, y, yerr = curve(0)
    slope = nestgp.means.Custom(lambda x, a: a * x, name="slope", a=nestgp.Uniform(-1, 1))
    own = dict(kernels="none", means=slope)
    first, second = nestgp.fit_many([dict(x=x, y=y, yerr=yerr, **own), curve(1)], **QUICK)
    assert digits(first) == digits(nestgp.fit(x, y, yerr, **{**QUICK, **own}, seed=0))
    assert list(second.kernel_probabilities) == ["M32", "none"]


@pytest.mark.parametrize("bad, cause", [
    (([1, 2, 3], [1, np.nan, 3], 0.1), "row 1"), (([1, 2, 3], [1, 2], 0.1), "lengths"),
    (curve(1)[:2], "error bars"), (None, "not a NoneType"), ([1, 2, 3, 4], "not 4 items"),
    ("no-such-file.csv", "no-such-file.csv"), (dict(x=[1], y=[1], seed=3), "cannot have 'seed'"),
    (lambda: 1 / 0, "ZeroDivisionError")])
def test_a_bad_data_set_fails_with_its_cause_and_moves_no_other(plain, bad, cause):
    with pytest.warns(nestgp.DataWarning, match="1 of 3 data sets failed"):
        survey = nestgp.fit_many([curve(0), bad, curve(2)], **QUICK)
    failure, = survey.failures
    assert (failure.index, list(map(bool, survey))) == (1, [True, False, True])
    assert cause in failure.cause and cause in str(pickle.loads(pickle.dumps(survey[1])))
    assert digits(survey[2]) == plain[2]
    with pytest.raises(AttributeError, match="the fit failed"):
        survey[1].log_evidence


def test_bad_data_sets_at_the_start_do_not_end_the_survey():
    with pytest.warns(nestgp.DataWarning, match="12 of 13"):
        assert nestgp.fit_many([curve(0)[:2]] * 12 + [curve(0)], **QUICK, threads=1)[12]


@pytest.mark.parametrize("options, message", [
    (dict(kernels="M33"), "M33"), (dict(precision=-1), "precision"), (dict(seed=-1), "seed"),
    (dict(method="both"), "method"), (dict(in_flight=0), "in_flight"), (dict(measure=3), "measure"),
    (dict(threads=0), "threads"), (dict(executor=4), "executor"),
    (dict(output=__file__), "output")])
def test_a_bad_option_ends_even_an_endless_survey(options, message):
    with pytest.raises(ValueError, match=message):
        nestgp.fit_many(map(curve, range(10**9)), **options)


@pytest.mark.parametrize("datasets", ["stars.csv", pd.DataFrame({"x": [1], "y": [1]}), 3])
def test_what_is_no_stream_of_data_sets_is_refused(datasets):
    with pytest.raises(ValueError, match="datasets must be"):
        nestgp.fit_many(datasets)


def test_no_data_sets_give_an_empty_summary():
    survey = nestgp.fit_many([])
    assert list(survey) == [] and survey.to_pandas().empty


def test_the_summary_holds_the_numbers_of_the_results_without_keeping_them(plain, tmp_path):
    with pytest.warns(nestgp.DataWarning):
        survey = nestgp.fit_many(
            [*curves(2), "=1+1"], **QUICK, keep=False,
            measure=lambda result: {"start": result.predict([0.5], samples=50).mean[0],
                                    "entropy": result.entropy})
    survey.to_csv(tmp_path / "summary.csv")
    written = pd.read_csv(tmp_path / "summary.csv", index_col=0, float_precision="round_trip")
    for table in (survey.to_pandas(), written):
        assert list(table.status) == ["ok", "ok", "failed"]
        for row, (summary, start) in zip(table.itertuples(), plain[:2]):
            assert (row.log_evidence, row.p_kernel_M32_error, row.M32_length_std, row.start,
                    row.entropy_error, row.points) == (
                summary["log_evidence"]["value"], summary["kernels"][0]["probability"]["error"],
                summary["parameters"][1]["std"], start[0], summary["entropy"]["error"], 12)
    with open(tmp_path / "summary.csv", encoding="utf-8") as file:
        assert list(csv.DictReader(file))[2]["file"] == "'=1+1"
    with pytest.raises(ValueError, match="keep=False"):
        survey[0]


def test_a_survey_pickles(plain):
    survey = pickle.loads(pickle.dumps(nestgp.fit_many(curves(2), **QUICK)))
    assert list(map(digits, survey)) == plain[:2]


def test_a_second_call_fits_only_what_is_missing(plain, tmp_path):
    nestgp.fit_many(curves(3), **QUICK, output=tmp_path)
    (tmp_path / "000001.json").unlink()
    before = stamps(tmp_path)
    survey = nestgp.fit_many(curves(4), **QUICK, output=tmp_path, keep=False)
    assert list(map(digits, survey)) == plain
    assert len(before) == 2 and before.items() <= stamps(tmp_path).items()
    assert sorted(path.name for path in tmp_path.iterdir()) == [f"00000{i}.json" for i in range(4)]
    assert digits(nestgp.load(tmp_path / "000003")) == plain[3]


def test_the_fit_of_other_data_is_neither_returned_nor_replaced_unasked(plain, tmp_path):
    nestgp.fit_many([curve(7)], **QUICK, output=tmp_path)
    with pytest.warns(nestgp.DataWarning, match="different run"):
        assert not nestgp.fit_many(curves(1), **QUICK, output=tmp_path)[0]
    survey = nestgp.fit_many(curves(1), **QUICK, output=tmp_path, overwrite=True)
    assert digits(survey[0]) == plain[0]


def test_an_interrupt_ends_the_running_fits_and_their_threads():
    x = np.linspace(0, 100, 1000)

    def interrupt(done, total):
        raise KeyboardInterrupt

    # The second data set would take hours.
    with pytest.raises(KeyboardInterrupt):
        nestgp.fit_many([hubble.table("bao"), (x, np.sin(x), 0.1)], kernels="RQ", noises="errors",
                        threads=2, progress=interrupt)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("nestgp_")]


@pytest.mark.parametrize("progress, shown", [(True, True), (None, False)])
def test_the_bar_counts_fits_but_by_default_not_in_a_pipe(capsys, progress, shown):
    nestgp.fit_many(curves(2), **QUICK, progress=progress)
    assert ("0/2" in capsys.readouterr().err) == shown
