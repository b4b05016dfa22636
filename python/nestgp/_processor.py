"""Chooses a build of the native library before loading it, since a wrong one aborts the process."""
from __future__ import annotations

import importlib
import os
import sys

# The rest of x86-64-v3 (BMI, LZCNT, MOVBE) comes with these on every processor.
_V3 = ("AVX2", "FMA3", "F16C")
_V4 = _V3 + ("AVX512F", "AVX512CD", "AVX512BW", "AVX512DQ", "AVX512VL")
_NEEDS = {"x86-64-v4": _V4, "x86-64-v3": _V3, "baseline": ()}


def runnable_sets() -> list[str]:
    """The instruction sets that this processor and system can run, the fastest first."""
    features = _features()
    return [name for name, needs in _NEEDS.items() if all(map(features.get, needs))]


def choose_library() -> tuple[str, str]:
    """The name of the instruction set to use, and the path of its library."""
    folder = os.environ.get("NESTGP_NATIVE_DIR") or os.path.join(os.path.dirname(__file__), "lib")
    file = {"win32": "nestgp.dll", "darwin": "libnestgp.dylib"}.get(sys.platform, "libnestgp.so")
    candidates = runnable_sets()
    forced = os.environ.get("NESTGP_INSTRUCTION_SET")
    if forced:
        if forced not in candidates:
            cause = "cannot run on this processor" if forced in _NEEDS else "is not known"
            raise RuntimeError(
                f"NESTGP_INSTRUCTION_SET={forced} {cause}: use {' or '.join(candidates)}.")
        candidates = [forced]

    for name in candidates:
        path = os.path.abspath(os.path.join(folder, name, file))
        if os.path.isfile(path):
            return name, path
    raise RuntimeError(
        f"{folder} holds no native library for {' or '.join(candidates)}. If it was installed "
        "on another kind of processor, install it again with NESTGP_BUILD_SETS=all and pip's "
        "--no-cache-dir. In a checkout, run `python3 native-aot/build.py`.")


def _features() -> dict[str, bool]:
    """numpy has already asked the processor, and checked that the system saves its registers."""
    importlib.import_module("numpy")
    for name in ("numpy._core._multiarray_umath", "numpy.core._multiarray_umath"):
        if name in sys.modules:
            return getattr(sys.modules[name], "__cpu_features__", {})
    return {}
