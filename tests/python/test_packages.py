"""Installs each package as users do, outside the checkout, and runs a fit with it."""
import json
import os
import re
import shutil
import site
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import numpy as np
import pytest

import hubble
import nestgp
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


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run("bash", ROOT / "pack.sh", folder, cwd=folder, PYTHON=sys.executable)
    return folder


def install_and_run(source, folder, **variables):
    """Returns the instruction set that ran, and all that were installed. The new environment
    borrows this one's packages, so that it needs no index, and runs with no .NET on its path."""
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
    run_the_command(python.with_name("nestgp"), folder)
    built = (Path(location).parent / "lib").glob("*/*nestgp*")
    return instruction_set, {library.parent.name for library in built}


def run_the_command(command, folder):
    """A transit, a blind search and a job file, each with its report."""
    random = np.random.default_rng(0)
    x, t = np.linspace(-0.2, 0.2, 80), random.uniform(0, 60, 40)
    flux = nestgp.simulate(x, kernel="none", noise="white(0.001)", seed=1,
                           mean="transit(3, 0, 0.12, 0.3, 0.1, 0.4, 0.3, 1)").y
    np.savetxt(folder / "flux.txt", np.c_[x, flux, np.full(80, 0.001)], header="time flux err")
    velocity = -8 * np.sin(2 * np.pi * t / 3) + random.normal(size=40)
    np.savetxt(folder / "rv.txt", np.c_[t, velocity, np.ones(40)], header="time rv err")
    (folder / "job.toml").write_text("""parameters = { P = "normal(3, 0.01)" }
        [series.flux]
        table = "flux.txt"
        kernels = ["none"]
        means = ["transit(period=P)"]
        [series.rv]
        table = "rv.txt"
        kernels = ["none"]
        means = ["keplerian(period=P, eccentricity=0)"]""")
    for arguments, folded in [
            (["flux.txt", "--kernel=M32", "--mean=transit(period=3)"], "transit, folded"),
            (["rv.txt", "--kernel=none", "--mean=keplerian(up_to=1, period=loguniform(2, 30))"],
             "signal1, folded"),
            (["job.toml"], "rv_keplerian, folded")]:
        run(command, "fit", *arguments, "--seed=1", "--report=r.html", cwd=folder, PATH="")
        period = re.search(rf"{folded} at a period of ([\d.]*\d)", (folder / "r.html").read_text())
        assert float(period[1]) == pytest.approx(3, abs=0.02)


def test_the_wheel_runs_its_fastest_build_without_dotnet(dist, tmp_path):
    [wheel] = dist.glob("*.whl")
    assert "-py3-none-" in wheel.name and not wheel.name.endswith("-any.whl")
    assert {"nestgp/py.typed", "nestgp/lib/nestgp.h"} <= set(zipfile.ZipFile(wheel).namelist())
    used, built = install_and_run(wheel, tmp_path)
    assert used == runnable_sets()[0] and built >= set(runnable_sets())


def test_the_source_distribution_builds_itself(dist, tmp_path):
    [source] = dist.glob("*.tar.gz")
    with tarfile.open(source) as archive:
        assert not [name for name in archive.getnames() if "/lib/" in name or "/artifacts/" in name]
    assert install_and_run(source, tmp_path, NESTGP_BUILD_SETS="baseline")[0] == "baseline"


@pytest.mark.skipif(not (ROOT / ".git").exists() or not shutil.which("git"), reason="needs a clone")
def test_the_repository_installs_by_its_address_for_this_machine_alone(tmp_path):
    fastest = runnable_sets()[0]
    assert install_and_run(f"git+{ROOT.as_uri()}", tmp_path) == (fastest, {fastest})


def test_without_the_sdk_the_build_says_where_to_get_it():
    process = subprocess.run([sys.executable, ROOT / "native-aot" / "build.py"], env={"PATH": ""},
                             capture_output=True, text=True)
    assert process.returncode == 1 and "conda-forge" in process.stderr


def assert_is_the_six_kernel_fit(summary):
    hubble.assert_agrees(nestgp.Estimate(**summary["log_evidence"]), hubble.SIX_LOG_EVIDENCE)
    assert summary["predictions"][0]["mean"] == pytest.approx(63.59, abs=0.3)


def offline_nuget(dist, folder):
    """Variables and a configuration that restore from dist and this machine's cache of packages,
    into a cache of their own, so that no earlier build of nestgp can stand in."""
    cache = run("dotnet", "nuget", "locals", "global-packages", "--list", cwd=ROOT)
    (folder / "nuget.config").write_text(f"""<configuration>
        <packageSources>
          <clear />
          <add key="dist" value="{dist}" />
          <add key="cache" value="{cache.split(": ", 1)[1].strip()}" />
        </packageSources>
        <packageSourceMapping>
          <packageSource key="dist"><package pattern="NestGp*" /></packageSource>
          <packageSource key="cache"><package pattern="*" /></packageSource>
        </packageSourceMapping></configuration>""")
    return {"NUGET_PACKAGES": str(folder / "cache")}


def test_the_tool_installs_and_fits(dist, tmp_path):
    run("dotnet", "tool", "install", "NestGp.Cli", "--tool-path", "tools", cwd=tmp_path,
        **offline_nuget(dist, tmp_path))
    models = [f"--{part[:-1]}={spec}" for part, specs in hubble.SIX.items() for spec in specs]
    sdk = os.path.dirname(os.path.realpath(shutil.which("dotnet")))
    assert_is_the_six_kernel_fit(json.loads(run(
        tmp_path / "tools" / "nestgp", "fit", hubble.TABLES / "bao.csv", *models, "--seed=1",
        "--predict=0", "--json", cwd=tmp_path, DOTNET_ROOT=os.environ.get("DOTNET_ROOT", sdk))))


def test_a_program_references_the_library_and_fits(dist, tmp_path):
    project = tmp_path / "program"
    project.mkdir()
    (project / "program.csproj").write_text(f"""<Project Sdk="Microsoft.NET.Sdk">
        <PropertyGroup>
          <OutputType>Exe</OutputType>
          <TargetFramework>net10.0</TargetFramework>
          <InvariantGlobalization>true</InvariantGlobalization>
        </PropertyGroup>
        <ItemGroup><PackageReference Include="NestGp" Version="{nestgp.__version__}" /></ItemGroup>
        </Project>""")
    (project / "Program.cs").write_text(f"""using NestGp;
        var options = new FitOptions {{
            Kernels = {json.dumps(hubble.SIX["kernels"])},
            Means = [Mean.Zero()], Noises = [Noise.Errors()], Seed = 1 }};
        FitResult result = Inference.Fit(Table.Read(args[0]).ToDataset(), options);
        System.Console.WriteLine(result.ToJson(result.Predict([0.0])));""")
    assert_is_the_six_kernel_fit(json.loads(run(
        "dotnet", "run", "-c", "Release", "--", hubble.TABLES / "bao.csv", cwd=project,
        **offline_nuget(dist, tmp_path))))
