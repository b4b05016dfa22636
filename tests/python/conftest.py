import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import hubble
import nestgp


@pytest.fixture(scope="session")
def six_root(tmp_path_factory):
    return tmp_path_factory.mktemp("chains") / "six"


@pytest.fixture(scope="session")
def six(six_root):
    """Six kernels on the BAO table, saved under six_root."""
    return nestgp.fit(*hubble.table("bao"), **hubble.SIX, seed=1, output=six_root)


@pytest.fixture(scope="session")
def child_environment():
    """Variables under which another interpreter finds this nestgp and the tests' modules."""
    paths = [str(Path(nestgp.__file__).parents[1]), str(Path(__file__).parent)]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths + sys.path)}


@pytest.fixture
def run_python(child_environment, tmp_path):
    """Runs code in a new interpreter, which must succeed, and returns what it printed."""
    def run(code, **variables):
        script = tmp_path / "script.py"
        script.write_text(textwrap.dedent(code), encoding="utf-8")
        process = subprocess.run(
            [sys.executable, script], env={**child_environment, **variables}, cwd=tmp_path,
            capture_output=True, text=True, timeout=300)
        assert process.returncode == 0, process.stderr
        return process.stdout
    return run
