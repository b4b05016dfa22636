"""Fits over processes, MPI and Dask, all on this machine's loopback interface."""
import importlib.util
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import pytest

import nestgp
import surveys
from surveys import QUICK, alone, curve, curves, digits, stamps

needs_signals = pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="there is no SIGKILL")


class Backwards(Executor):
    """Holds tasks until it has three, and ends the last first."""

    def __init__(self):
        self.held = []

    def submit(self, function, *arguments):
        future = Future()
        self.held.append((future, function(*arguments)))
        if len(self.held) == 3:
            for waiting, value in reversed(self.held):
                waiting.set_result(value)
        return future


def test_the_order_of_completion_changes_no_digit():
    models = {**QUICK, "kernels": ["E", "M32", "SE"]}
    split = nestgp.fit(*curve(0), **models, executor=Backwards())
    assert digits(split) == digits(
        nestgp.fit(*curve(0), **models, method="two-step", seed=split.seed))


def test_a_split_fit_is_saved_and_then_loaded_without_a_task(tmp_path):
    seen = []
    with ThreadPoolExecutor(2) as pool:
        first = nestgp.fit(*curve(0), **QUICK, executor=pool, output=tmp_path / "run",
                           progress=lambda *now: seen.append(now))
    assert seen == [(0.5, 0), (1, 0), (1, first.likelihood_calls)]
    # The pool is shut, so it would refuse any task.
    again = nestgp.fit(*curve(0), **QUICK, executor=pool, output=tmp_path / "run")
    assert digits(again) == digits(first) == digits(nestgp.load(tmp_path / "run"))


@pytest.mark.parametrize("options, message", [
    (dict(method="joint"), "two-step"), (dict(kernels="M33"), "M33"), (dict(threads=0), "threads"),
    (dict(executor=ThreadPoolExecutor), "executor must be")])
def test_a_split_fit_refuses_bad_options_before_any_task(options, message):
    shut = ThreadPoolExecutor()
    shut.shutdown()
    with pytest.raises(ValueError, match=message):
        nestgp.fit(*curve(0), **{"executor": shut, **options})


@pytest.mark.parametrize("method", [None, "spawn"], ids=["default", "spawn"])
def test_a_process_pool_gives_the_local_results(method, six):
    """With `six`, this process has used the library before it forks."""
    line = nestgp.means.Custom(surveys.line, slope=nestgp.Uniform(-1, 1))
    custom = {**QUICK, "kernels": "none", "means": [line, "zero"], "seed": 1}
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        surveys.assert_gives_local_results(pool)
        split = nestgp.fit(*curve(0), **custom, executor=pool)
        survey = nestgp.fit_many(curves(1), pool, **custom, method="two-step",
                                 measure=surveys.process_id)
    local = nestgp.fit(*curve(0), **custom, method="two-step")
    assert digits(split) == digits(survey[0]) == digits(local)
    assert next(survey.rows())["process"] != os.getpid()


@needs_signals
def test_a_broken_pool_ends_the_survey_and_its_finished_fits_are_kept(tmp_path):
    with ProcessPoolExecutor(1) as pool, pytest.raises(BrokenProcessPool):
        nestgp.fit_many([curve(0), surveys.die, curve(2)], pool, **QUICK, output=tmp_path)
    assert list(stamps(tmp_path)) == ["000000.json"]


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="threads are counted in /proc")
def test_a_worker_fits_on_one_thread_unless_it_is_given_more(run_python):
    one, three = map(int, run_python("""
        import os, nestgp, surveys
        from concurrent.futures import ThreadPoolExecutor

        def most_threads(**options):
            counts = set()

            def counting(x, slope):
                counts.add(len(os.listdir("/proc/self/task")))
                return slope * x

            mean = nestgp.means.Custom(counting, slope=nestgp.Uniform(-1, 1))
            nestgp.fit_many(surveys.curves(1), pool, kernels=["none", "E"], means=mean,
                            noises="errors", precision=0.3, **options)
            return max(counts)

        with ThreadPoolExecutor(1) as pool:
            print(most_threads(), most_threads(threads=3))
        """).split())
    assert three == one + 2


def loopback_only():
    """mpiexec listens on every interface, so where the system allows, it is given no other."""
    prefix = ["unshare", "--map-root-user", "--net",
              "sh", "-c", 'ip link set lo up && exec "$@"', "-"]
    allowed = shutil.which("unshare") and subprocess.run([*prefix, "true"]).returncode == 0
    return prefix if allowed else []


@pytest.mark.skipif(not (shutil.which("mpiexec") and importlib.util.find_spec("mpi4py")),
                    reason="MPI is not installed")
def test_mpi_gives_the_local_results(child_environment, tmp_path):
    (tmp_path / "main.py").write_text("""if __name__ == "__main__":
        import os, nestgp, surveys
        from mpi4py.futures import MPIPoolExecutor

        with MPIPoolExecutor() as pool:
            surveys.assert_gives_local_results(pool)
            survey = nestgp.fit_many(surveys.curves(8), pool, **surveys.QUICK,
                                     measure=surveys.process_id)
        print(len(survey), os.getpid() in {row["process"] for row in survey.rows()})
        """)
    # Open MPI in a small container: as root, with more ranks than cores, and with no network.
    settings = dict(
        OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
        OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
        OMPI_MCA_plm="isolated", OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader",
        OMPI_MCA_btl_vader_single_copy_mechanism="none", OMPI_MCA_osc="sm",
        OMPI_MCA_oob_tcp_if_include="127.0.0.0/8", MPIEXEC_TIMEOUT="200")
    process = subprocess.run(
        [*loopback_only(), "mpiexec", "-n", "3", sys.executable, "-m", "mpi4py.futures", "main.py"],
        cwd=tmp_path, env={**child_environment, **settings}, capture_output=True, text=True,
        timeout=300)
    assert (process.returncode, process.stdout.split()) == (0, ["8", "False"]), process.stderr


@needs_signals
@pytest.mark.skipif(not importlib.util.find_spec("distributed"), reason="Dask is not installed")
def test_dask_gives_the_local_results_and_a_killed_worker_loses_nothing(run_python, tmp_path):
    assert run_python("""
        import functools, os, dask, nestgp, surveys
        from distributed import Client, LocalCluster, Nanny

        class LocalNanny(Nanny):
            "Even without a dashboard, a worker would serve its health on every interface."
            def __init__(self, *arguments, **options):
                super().__init__(*arguments, **{**options, "dashboard_address": "127.0.0.1:0"})

        if __name__ == "__main__":
            dask.config.set({"distributed.scheduler.allowed-failures": 1})
            with LocalCluster(
                n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, local_directory=".",
                worker_class=LocalNanny,
            ) as cluster, Client(cluster) as client:
                executor = client.get_executor()
                surveys.assert_gives_local_results(executor)

                data = surveys.curves(6)
                data[2] = functools.partial(
                    surveys.kill_the_worker_once, os.path.abspath("killed"), 2)
                survey = nestgp.fit_many(data, executor, **surveys.QUICK, output="fits")
                print(list(map(surveys.digits, survey)) == surveys.alone(6))

                # One data set is fatal every time.
                survey = nestgp.fit_many(
                    [surveys.die, surveys.curve(1)], executor, **surveys.QUICK, in_flight=1)
                print(survey[0].cause.split(":")[0], survey[1].seed)
        """).split() == ["True", "KilledWorker", "1"]
    assert (tmp_path / "killed").exists()


def start_driver(environment, folder, code):
    return subprocess.Popen([sys.executable, "-c", "import nestgp; from surveys import *\n" + code],
                            env=environment, cwd=folder)


@needs_signals
def test_after_a_killed_driver_no_finished_fit_is_repeated(child_environment, tmp_path):
    driver = start_driver(child_environment, tmp_path, """nestgp.fit_many(
        curves(12), **QUICK, output="fits", threads=2, in_flight=3,
        progress=lambda done, total: done == 5 and die())""")
    assert driver.wait(300) == -signal.SIGKILL
    before = stamps(tmp_path / "fits")
    survey = nestgp.fit_many(curves(12), **QUICK, output=tmp_path / "fits")
    assert 5 <= len(before) < 12 and before.items() <= stamps(tmp_path / "fits").items()
    assert list(map(digits, survey)) == alone(12)


def test_two_drivers_share_one_folder(child_environment, tmp_path):
    drivers = [start_driver(child_environment, tmp_path, f"""meet(".", "{name}", 2)
nestgp.fit_many(curves(12), **QUICK, output="fits", threads=2).to_csv("{name}.csv")""")
               for name in "ab"]
    assert [driver.wait(300) for driver in drivers] == [0, 0]
    summary = (tmp_path / "a.csv").read_text()
    assert summary.count(",ok,") == 12 and summary == (tmp_path / "b.csv").read_text()
    assert [digits(nestgp.load(path)) for path in sorted(tmp_path.glob("fits/*"))] == alone(12)
