"""Installs the package as users do, outside the checkout, and runs the README's example there."""
import os
import shutil
import site
import subprocess
import sys
import tarfile
import venv
import zipfile

import pytest

from hubble import ROOT
from nestgp._processor import runnable_sets
from test_documentation import copy_examples, script

pytestmark = pytest.mark.packaging


def run(*command, cwd, **variables):
    inherited = {name: value for name, value in os.environ.items()
                 if not name.startswith("NESTGP_") and name != "PYTHONPATH"}
    process = subprocess.run(
        command, cwd=cwd, env={**inherited, **variables}, capture_output=True, text=True)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def build(target, folder):
    run(sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder, cwd=ROOT)
    [package] = folder.iterdir()
    return package


def install_and_run(source, folder, **variables):
    """Returns the instruction set that ran. The new environment borrows this one's packages, so
    that it needs no index, and the example runs with no .NET on its path."""
    venv.create(folder / "environment")
    python = folder / "environment" / ("Scripts" if os.name == "nt" else "bin") / "python"
    packages = run(python, "-c", "import sysconfig as s; print(s.get_path('purelib'))", cwd=folder)
    (folder / packages.strip() / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", source, cwd=folder,
        **variables)

    copy_examples(folder)
    code = script(ROOT / "README.md") + "print(nestgp.__file__); print(nestgp.instruction_set())"
    *output, location, instruction_set = run(
        python, "-c", code, cwd=folder, PATH="", MPLBACKEND="Agg").splitlines()
    assert location.startswith(packages.strip()) and "M32" in "".join(output)
    return instruction_set


def test_the_wheel_runs_its_fastest_build_without_dotnet(tmp_path):
    wheel = build("wheel", tmp_path / "dist")
    assert "-py3-none-" in wheel.name and not wheel.name.endswith("-any.whl")
    assert {"nestgp/py.typed", "nestgp/lib/nestgp.h"} <= set(zipfile.ZipFile(wheel).namelist())
    assert install_and_run(wheel, tmp_path) == runnable_sets()[0]


def test_the_source_distribution_builds_itself(tmp_path):
    source = build("sdist", tmp_path / "dist")
    with tarfile.open(source) as archive:
        assert not [name for name in archive.getnames() if "/lib/" in name or "/artifacts/" in name]
    assert install_and_run(source, tmp_path, NESTGP_BUILD_SETS="baseline") == "baseline"


@pytest.mark.skipif(not (ROOT / ".git").exists() or not shutil.which("git"), reason="needs a clone")
def test_the_repository_installs_by_its_address(tmp_path):
    fastest = runnable_sets()[0]
    assert install_and_run(f"git+{ROOT.as_uri()}", tmp_path, NESTGP_BUILD_SETS=fastest) == fastest
