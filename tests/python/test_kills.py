"""Fits in other processes, killed without warning. The delays only choose moments."""
import random
import subprocess
import sys
import time

import pytest

import nestgp

# The mean sleeps on request, so that a small fit lasts for several checkpoints.
FIT = """
import sys, time
import numpy as np
import nestgp

root, seed, pause = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])

def ramp(x, slope):
    if pause:
        time.sleep(pause)
    return slope * x

x = np.arange(8.0)
mean = nestgp.means.Custom(ramp, slope=nestgp.Uniform(-3, 3))
print(flush=True)
nestgp.fit(x, np.sin(x) + x, 0.3, kernels=["M32", "none"], means=mean, noises="errors", seed=seed,
           output=root, overwrite=True, threads=1, live_points=50)
"""


@pytest.fixture(scope="module")
def start(child_environment):
    """Starts the fit under a folder, and returns its process just before the call."""
    def run(folder, seed=1, pause=0):
        process = subprocess.Popen(
            [sys.executable, "-c", FIT, folder / "run", str(seed), str(pause)],
            env=child_environment, stdout=subprocess.PIPE)
        with process.stdout:
            process.stdout.readline()
        return process
    return run


@pytest.fixture(scope="module")
def undisturbed(start, tmp_path_factory):
    """The files of whole runs, by seed."""
    folders = {seed: tmp_path_factory.mktemp("whole") for seed in (1, 2)}
    assert [start(folder, seed).wait() for seed, folder in folders.items()] == [0, 0]
    return {seed: files(folder) for seed, folder in folders.items()}


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def kill(process, once, delay):
    while process.poll() is None and not once():
        time.sleep(0.0005)
    time.sleep(delay)
    process.kill()
    process.wait()


def test_a_run_killed_after_each_checkpoint_ends_with_the_same_bytes(start, undisturbed, tmp_path):
    checkpoint, moments = tmp_path / "run.checkpoint", random.Random(1)
    for _ in range(3):
        size = checkpoint.stat().st_size if checkpoint.exists() else 0
        kill(start(tmp_path, pause=0.001),
             lambda: checkpoint.exists() and checkpoint.stat().st_size > size,
             moments.uniform(0, 0.05))
        assert checkpoint.exists() and not (tmp_path / "run.json").exists()
    assert start(tmp_path).wait() == 0
    assert files(tmp_path) == undisturbed[1]


def test_a_kill_while_overwriting_leaves_one_whole_run(start, undisturbed, tmp_path):
    moments = random.Random(2)
    assert start(tmp_path).wait() == 0
    for _ in range(15):
        other = 3 - nestgp.load(tmp_path / "run").seed
        kill(start(tmp_path, other), lambda: not (tmp_path / "run_dead-birth.txt").exists(),
             moments.choice([0, 0.01, 0.1]) * moments.random())

        # Every file under a final name is whole, and belongs to the run that loads.
        whole = undisturbed[nestgp.load(tmp_path / "run").seed]
        for name, content in files(tmp_path).items():
            assert name.endswith((".part", ".lock", ".checkpoint")) or content == whole[name]
        if moments.random() < 0.7:
            seed = nestgp.load(tmp_path / "run").seed
            assert start(tmp_path, seed).wait() == 0
            assert whole.items() <= files(tmp_path).items()
    assert start(tmp_path, 2).wait() == 0
    assert files(tmp_path) == undisturbed[2]
