"""The hatchling hook that puts the native libraries and their header into a wheel."""
from __future__ import annotations

import os
import re
import runpy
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


class NativeLibraries(BuildHookInterface):
    """NESTGP_BUILD_SETS, a list with commas, limits the instruction sets that are built.
    NESTGP_BUILD_RUNTIME cross-builds for another Linux."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        folder = Path(self.root) / "native-aot"
        script = runpy.run_path(str(folder / "build.py"))
        runtime = os.environ.get("NESTGP_BUILD_RUNTIME") or script["host_runtime"]()
        sets = os.environ.get("NESTGP_BUILD_SETS", "").replace(",", " ").split()
        libraries = script["build"](sets, runtime)

        build_data["pure_python"] = False
        platform = platform_tag(runtime, script["machine_of"](runtime), libraries)
        build_data["tag"] = f"py3-none-{platform}"
        if version != "editable":
            files = build_data["force_include"]
            files[str(folder / "nestgp.h")] = "nestgp/lib/nestgp.h"
            for library in libraries:
                files[str(library)] = f"nestgp/lib/{library.parent.name}/{library.name}"
