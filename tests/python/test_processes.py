"""Loading the library, and living with threads, forks and signals."""
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import hubble
import nestgp
from nestgp import _library, _processor

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")


def test_import_loads_neither_the_library_nor_optional_packages(run_python):
    assert run_python("""
        import sys
        from nestgp import *
        from nestgp import _library
        print(_library._current, [name for name in sys.modules if name in (
            "tqdm", "pandas", "scipy", "astropy", "matplotlib", "sklearn", "anesthetic")])
        """).strip() == "None []"


def test_the_choice_of_build_does_not_depend_on_what_was_imported_before(run_python):
    chosen = run_python("import nestgp; print(nestgp.instruction_set())")
    assert chosen.strip() == nestgp.instruction_set()


@pytest.mark.parametrize("name", _processor.runnable_sets())
def test_every_build_gives_the_likelihood_of_dense_algebra(run_python, name):
    if not os.path.exists(_library.library().path.replace(nestgp.instruction_set(), name)):
        pytest.skip(f"{name} has not been built")
    chosen, worst = run_python("""
        import numpy as np, nestgp, reference
        worst, thetas = 0, np.random.default_rng(0).uniform(0.3, 3, (11, 2))
        for count in (1, 7, 23, 70, 257):
            x, y, yerr = reference.wiggle(count)
            for name, kernel in (("M32", reference.m32), ("SE", reference.se)):
                truth = [reference.log_likelihood(kernel(x, x, *theta) + np.diag(yerr**2), y)
                         for theta in thetas]
                for solver in ("auto", "dense"):
                    gp = nestgp.GaussianProcess(x, y, yerr, name, "zero", "errors", solver)
                    worst = max(worst, *abs(gp.log_likelihood(thetas) / truth - 1))
        print(nestgp.instruction_set(), worst)
        """, NESTGP_INSTRUCTION_SET=name).split()
    assert chosen == name and float(worst) < 1e-9


@pytest.fixture
def builds(monkeypatch, tmp_path):
    """A folder that seems to hold every build."""
    file = os.path.basename(_library.library().path)
    for name in ("baseline", "x86-64-v3", "x86-64-v4"):
        (tmp_path / name).mkdir()
        (tmp_path / name / file).touch()
    monkeypatch.setenv("NESTGP_NATIVE_DIR", str(tmp_path))
    monkeypatch.delenv("NESTGP_INSTRUCTION_SET", raising=False)


@pytest.mark.parametrize("features, best", [
    ("NEON", "baseline"), ("AVX2 F16C", "baseline"), ("AVX2 F16C FMA3", "x86-64-v3"),
    ("AVX2 F16C FMA3 AVX512F AVX512CD", "x86-64-v3"),
    ("AVX2 F16C FMA3 AVX512F AVX512CD AVX512BW AVX512DQ AVX512VL", "x86-64-v4")])
def test_the_fastest_build_that_can_run_is_chosen(builds, monkeypatch, features, best):
    monkeypatch.setattr(_processor, "_features", lambda: dict.fromkeys(features.split(), True))
    assert _processor.choose_library()[0] == best


@pytest.mark.parametrize("variable, value, message", [
    ("NESTGP_INSTRUCTION_SET", "x86-64-v3", "cannot run on this processor: use baseline"),
    ("NESTGP_INSTRUCTION_SET", "avx", "is not known"),
    ("NESTGP_NATIVE_DIR", "nowhere", "nowhere holds no native library")])
def test_a_forced_choice_never_falls_back(builds, monkeypatch, variable, value, message):
    monkeypatch.setattr(_processor, "_features", dict)
    monkeypatch.setenv(variable, value)
    with pytest.raises(RuntimeError, match=message):
        _processor.choose_library()


def test_fits_on_other_threads_equal_the_one_on_the_main_thread(six):
    def evidence(threads):
        return nestgp.fit(*hubble.table("bao"), **hubble.SIX, seed=1, threads=threads).log_evidence

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(evidence, [1, 2, 7])) == [six.log_evidence] * 3


@needs_fork
def test_forked_children_fit_and_use_inherited_models(run_python):
    assert run_python("""
        import multiprocessing, threading, nestgp, hubble
        data = hubble.table("bao")
        gp = nestgp.GaussianProcess(*data, kernel="SE", mean="zero")

        def work(seed):
            result = nestgp.fit(*data, **hubble.SIX, seed=seed, threads=2)
            return result, gp.log_likelihood([100, 2])

        result, likelihood = work(1)
        # Another fit is running at the moment of the fork.
        threading.Thread(target=nestgp.fit, args=data, daemon=True).start()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            for other, value in pool.map_async(work, [1, 1]).get(60):
                print(other.log_evidence == result.log_evidence, value == likelihood)
        """).split() == ["True"] * 4


@needs_fork
def test_an_inherited_result_fails_at_once_with_advice(run_python):
    assert "as an argument of the task" in run_python("""
        import os, nestgp, hubble
        result = nestgp.fit(*hubble.table("bao"), **hubble.SIX)
        if os.fork() == 0:
            try:
                result.predict([0])
            except RuntimeError as error:
                print(error)
        else:
            assert os.wait()[1] == 0
        """)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no interval timer")
@pytest.mark.parametrize("work", [
    "nestgp.fit(x, y, yerr)",
    "gp.log_likelihood(np.ones((100000, 2)))",
    "nestgp.fit(x[:150], y[:150], 0.2, kernels='RQ', max_calls=3000).predict(np.arange(1e6))"],
    ids=["fit", "likelihoods", "prediction"])
def test_ctrl_c_ends_hours_of_work_and_the_library_goes_on(run_python, work):
    assert run_python(f"""
        import signal, threading, numpy as np, nestgp, reference
        x, y, yerr = reference.wiggle(1000)
        gp = nestgp.GaussianProcess(x, y, yerr, "RQ(alpha=1)", "zero", solver="dense")
        before = gp.log_likelihood([1, 1])
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 1)
        try:
            {work}
        except KeyboardInterrupt:
            for thread in threading.enumerate()[1:]:
                thread.join(20)
            print(threading.active_count(), gp.log_likelihood([1, 1]) == before)
        """).split() == ["1", "True"]


@needs_fork
def test_ctrl_c_is_never_lost_on_the_way_into_a_custom_function(run_python):
    assert run_python("""
        import os, signal, threading, numpy as np, nestgp, reference
        signal.signal(signal.SIGINT, signal.default_int_handler)
        mean = nestgp.means.Custom(lambda x, level: level, level="uniform(0, 1)")
        gp = nestgp.GaussianProcess(*reference.wiggle(200), "RQ(1, 1, 1)", mean, solver="dense")
        caught = 0
        for _ in range(10):
            try:
                threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT]).start()
                gp.log_likelihood(np.ones((30000, 1)))
            except KeyboardInterrupt:
                caught += 1
        print(caught)
        """).strip() == "10"


def test_a_progress_function_ends_at_one_with_every_call_counted():
    seen = []
    result = nestgp.fit(*hubble.table("bao"), **hubble.SIX, progress=lambda *now: seen.append(now))
    assert seen[-1] == (1, result.likelihood_calls)


def test_an_exception_in_a_progress_function_cancels_the_fit():
    with pytest.raises(ZeroDivisionError):
        nestgp.fit(*hubble.table("both"), live_points=100000, progress=lambda *_: 1 / 0)
    for thread in threading.enumerate():
        if thread.name == "nestgp":
            thread.join(20)
            assert not thread.is_alive()


@pytest.mark.parametrize("progress, shown", [(True, True), (False, False), (None, False)])
def test_the_bar_goes_to_standard_error_and_by_default_not_into_a_pipe(capsys, progress, shown):
    nestgp.fit(*hubble.table("bao"), **hubble.SIX, progress=progress)
    output = capsys.readouterr()
    assert output.out == "" and ("likelihood calls" in output.err) == shown
