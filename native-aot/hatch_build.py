"""The hatchling hook that puts the native libraries and their header into a wheel."""
from __future__ import annotations

import os
import re
import runpy
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any, Sequence

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def platform_tag(runtime: str, machine: str, libraries: Sequence[Path]) -> str:
    """The wheel's platform. With glibc, the newest symbol version in use sets the manylinux tag."""
    if not runtime.startswith("linux"):
        return re.sub(r"[-.]", "_", sysconfig.get_platform())
    minors = [int(minor) for library in libraries
              for minor in re.findall(rb"GLIBC_2\.(\d+)", library.read_bytes())]
    return f"manylinux_2_{max(minors)}_{machine}" if minors else f"linux_{machine}"


def is_being_installed() -> bool:
    """Whether the wheel is for this machine alone. A build backend is not told, so this reads the
    command line of the program that started it, such as `pip install .` or `uv add`."""
    try:
        words = Path(f"/proc/{os.getppid()}/cmdline").read_bytes().split(b"\0")
    except OSError:
        return False
    commands = (b"install", b"add", b"sync", b"wheel", b"build", b"download")
    return next((word for word in words if word in commands), None) in commands[:3]


def say(text: str) -> None:
    """pip hides what a build prints, so a terminal is told directly."""
    print(text, flush=True)
    try:
        with open("/dev/tty", "w", encoding="utf-8") as terminal:
            if not sys.stdout.isatty():
                terminal.write(f"\n  {text}\n")
    except OSError:
        pass


class NativeLibraries(BuildHookInterface):
    """An installation gets the fastest build that this machine can run, and a wheel gets all.
    NESTGP_BUILD_SETS chooses others: "all", "host", or a list with commas. NESTGP_BUILD_RUNTIME
    cross-builds for another Linux."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        folder = Path(self.root) / "native-aot"
        script = runpy.run_path(str(folder / "build.py"))
        runtime = os.environ.get("NESTGP_BUILD_RUNTIME") or script["host_runtime"]()
        sets = os.environ.get("NESTGP_BUILD_SETS", "").replace(",", " ").split()
        if not sets and (version == "editable" or is_being_installed()):
            sets = ["host"]
        try:
            libraries = script["build"](sets, runtime, say=say)
        except subprocess.CalledProcessError:
            raise SystemExit("nestgp: compiling failed; the messages above say why. It needs the "
                             ".NET 10 SDK, its package source, and gcc or clang.") from None

        build_data["pure_python"] = False
        platform = platform_tag(runtime, script["machine_of"](runtime), libraries)
        build_data["tag"] = f"py3-none-{platform}"
        if version != "editable":
            files = build_data["force_include"]
            files[str(folder / "nestgp.h")] = "nestgp/lib/nestgp.h"
            for library in libraries:
                files[str(library)] = f"nestgp/lib/{library.parent.name}/{library.name}"
