"""Builds the native library into python/nestgp/lib/<instruction set>/. It needs the .NET SDK.

    python3 native-aot/build.py                every instruction set of this architecture
    python3 native-aot/build.py x86-64-v3      one of them
    python3 native-aot/build.py host           the fastest that this machine can run

With --runtime linux-arm64 it cross-builds, into artifacts/native/linux-arm64/lib/.
"""
from __future__ import annotations

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from typing import Callable, Sequence

ROOT = Path(__file__).resolve().parent.parent
IN_PLACE = ROOT / "python" / "nestgp" / "lib"

_V3 = {"avx2", "fma", "f16c", "bmi1", "bmi2", "movbe"}
_V4 = _V3 | {"avx512f", "avx512cd", "avx512bw", "avx512dq", "avx512vl"}
_NO_SDK = """Building nestgp needs the .NET 10 SDK, and {cause}. Get it in one of these ways:
    conda install -c conda-forge "dotnet-sdk>=10"
    https://dotnet.microsoft.com/download
Or install a wheel that was built elsewhere, which needs no .NET."""


def host_runtime() -> str:
    """The .NET runtime identifier that matches this interpreter, such as linux-x64."""
    machine = platform.machine().lower()
    architecture = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform.rstrip("0123456789"))
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        system += "-musl"
    return f"{system}-{architecture}"


def instruction_sets(runtime: str) -> list[str]:
    """The builds that a wheel for this runtime holds."""
    return ["baseline", "x86-64-v3", "x86-64-v4"] if runtime.endswith("-x64") else ["baseline"]


def host_sets(runtime: str) -> list[str]:
    """The fastest build that this machine can run; or all, if that cannot be told."""
    try:
        flags = set(Path("/proc/cpuinfo").read_text().split())
    except OSError:
        flags = set()
    if runtime != host_runtime() or not runtime.endswith("-x64") or "sse2" not in flags:
        return instruction_sets(runtime)
    return ["x86-64-v4" if _V4 <= flags else "x86-64-v3" if _V3 <= flags else "baseline"]


def find_dotnet() -> str:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit(_NO_SDK.format(cause="`dotnet` is not on the PATH"))
    listed = subprocess.run([dotnet, "--list-sdks"], capture_output=True, text=True).stdout
    versions = re.findall(r"(?m)^(\d+)\.", listed)
    if not any(int(version) >= 10 for version in versions):
        found = f"only the SDK {', '.join(versions)}" if versions else "no SDK"
        raise SystemExit(_NO_SDK.format(cause=f"{dotnet} has {found}"))
    return dotnet


def machine_of(runtime: str) -> str:
    """The architecture as Linux and Python name it."""
    architecture = runtime.rsplit("-", 1)[-1]
    return {"x64": "x86_64", "arm64": "aarch64"}.get(architecture, architecture)


def cross_tools(runtime: str) -> list[str]:
    """The MSBuild properties that choose a gcc cross-compiler, if one is needed and installed."""
    prefix = f"{machine_of(runtime)}-linux-gnu-"
    if runtime == host_runtime() or "linux" not in runtime or not shutil.which(f"{prefix}gcc"):
        return []
    return [f"CppCompilerAndLinker={prefix}gcc", f"ObjCopyName={prefix}objcopy"]


def build(
    sets: Sequence[str], runtime: str, output: Path | None = None, properties: Sequence[str] = (),
    say: Callable[[str], object] = lambda text: print(text, flush=True),
) -> list[Path]:
    """Publishes the library once for each instruction set, and returns the files."""
    known = instruction_sets(runtime)
    sets = {("host",): host_sets(runtime), ("all",): known, (): known}.get(tuple(sets), sets)
    for name in sets:
        if name not in known:
            raise SystemExit(f"No instruction set {name!r} for {runtime}: use {', '.join(known)}.")
    dotnet = find_dotnet()
    system = runtime.split("-")[0]
    prefix, suffix = {"win": ("", ".dll"), "osx": ("lib", ".dylib")}.get(system, ("lib", ".so"))
    work = ROOT / "artifacts" / "native" / runtime
    output = output or (IN_PLACE if runtime == host_runtime() else work / "lib")
    libraries = []
    for number, name in enumerate(sets, 1):
        say(f"nestgp: compiling the native library for {runtime}, {name} ({number} of "
            f"{len(sets)}). It takes about a minute.")
        published, start = work / name / "publish", time.monotonic()
        # The analyzers belong to the tests, and would double the time. With a folder of its own,
        # this build and `dotnet build` do not outdate each other's files.
        subprocess.run(
            [dotnet, "publish", str(ROOT / "native-aot"), "-c", "Release", "-r", runtime,
             "-o", str(published), "-v", "quiet", "--nologo", f"-p:InstructionSet={name}",
             "-p:RunAnalyzers=false", "--artifacts-path", str(work), "--disable-build-servers",
             *(f"-p:{value}" for value in (*cross_tools(runtime), *properties))],
            check=True,
        )
        library = output / name / f"{prefix}nestgp{suffix}"
        library.parent.mkdir(parents=True, exist_ok=True)
        # Writing into a library that a process has loaded would crash it; replacing it does not.
        os.replace(shutil.copy(published / f"NestGp.Native{suffix}", library.parent), library)
        libraries.append(library)
        say(f"nestgp: compiled in {time.monotonic() - start:.0f} s.")
    return libraries


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds nestgp's native library.")
    parser.add_argument("sets", nargs="*", help="baseline, x86-64-v3, x86-64-v4, host or all")
    parser.add_argument("--runtime", default=host_runtime(), help="a .NET runtime identifier")
    parser.add_argument("--output", type=Path, help="the folder to build into")
    parser.add_argument("-p", dest="properties", action="append", default=[],
                        metavar="NAME=VALUE", help="an MSBuild property")
    options = parser.parse_args()
    try:
        build(options.sets, options.runtime, options.output, options.properties)
    except subprocess.CalledProcessError as failure:
        raise SystemExit(failure.returncode) from None


if __name__ == "__main__":
    main()
