"""Builds the native library into python/nestgp/lib/<instruction set>/. It needs the .NET SDK.

    python3 native-aot/build.py                every instruction set of this architecture
    python3 native-aot/build.py x86-64-v3      one of them

With --runtime linux-arm64 it cross-builds, into artifacts/native/linux-arm64/lib/.
"""
from __future__ import annotations

import argparse
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Sequence

ROOT = Path(__file__).resolve().parent.parent
IN_PLACE = ROOT / "python" / "nestgp" / "lib"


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
    sets: Sequence[str], runtime: str, output: Path | None = None, properties: Sequence[str] = ()
) -> list[Path]:
    """Publishes the library once for each instruction set, and returns the files."""
    known = instruction_sets(runtime)
    for name in sets:
        if name not in known:
            raise SystemExit(f"No instruction set {name!r} for {runtime}: use {', '.join(known)}.")
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building nestgp needs the .NET 10 SDK, and `dotnet` is not on the PATH.")

    system = runtime.split("-")[0]
    prefix, suffix = {"win": ("", ".dll"), "osx": ("lib", ".dylib")}.get(system, ("lib", ".so"))
    work = ROOT / "artifacts" / "native" / runtime
    output = output or (IN_PLACE if runtime == host_runtime() else work / "lib")
    libraries = []
    for name in sets or known:
        print(f"Building the native library for {runtime}, {name}", flush=True)
        published = work / name / "publish"
        subprocess.run(
            [dotnet, "publish", str(ROOT / "native-aot"), "-c", "Release", "-r", runtime,
             "-o", str(published), "-v", "quiet", "--nologo", f"-p:InstructionSet={name}",
             *(f"-p:{value}" for value in (*cross_tools(runtime), *properties))],
            check=True,
        )
        library = output / name / f"{prefix}nestgp{suffix}"
        library.parent.mkdir(parents=True, exist_ok=True)
        # Writing into a library that a process has loaded would crash it; replacing it does not.
        os.replace(shutil.copy(published / f"NestGp.Native{suffix}", library.parent), library)
        libraries.append(library)
    return libraries


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds nestgp's native library.")
    parser.add_argument("sets", nargs="*", help="baseline, x86-64-v3 or x86-64-v4; default: all")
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
