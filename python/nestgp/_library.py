"""Loads the native library at its first use in each process."""
from __future__ import annotations

import ctypes
import os
import threading
from ctypes import c_char_p, c_size_t, c_void_p
from typing import Any

from . import _processor

ABI_VERSION = 1

_TYPES = {"p": c_void_p, "s": c_char_p, "n": c_size_t}

# The arguments of the functions in nestgp.h that Python calls: pointers, strings and lengths.
_SIGNATURES = {
    "last_error": "sn",
    "free": "p",
    "gp_new": "psp",
    "gp_prior_transform": "pppn",
    "call": "psspnpp",
    "answer_text": "psnp",
    "answer_array": "pspnp",
    "answer_object": "pp",
    "monitor_new": "p",
    "monitor_progress": "ppp",
    "monitor_cancel": "p",
    "callback_new": "ppp",
}


class Library:
    """One loaded copy of the library. `c` holds its functions."""

    def __init__(self, instruction_set: str, path: str, fresh_copy: bool) -> None:
        self.instruction_set, self.path = instruction_set, path
        # The runtime's threads and locks do not survive a fork, so a child must not call this copy.
        self.usable = True
        self.c: Any = _load_copy(path) if fresh_copy else ctypes.CDLL(path)
        version = self.c.nestgp_abi_version()
        if version != ABI_VERSION:
            raise RuntimeError(f"{path} has ABI version {version}, and this package needs "
                               f"{ABI_VERSION}. Build or install nestgp again.")
        for name, codes in _SIGNATURES.items():
            getattr(self.c, f"nestgp_{name}").argtypes = [_TYPES[code] for code in codes]
        self.c.nestgp_last_error.restype = c_size_t
        self.c.nestgp_free.restype = None


_lock = threading.Lock()
_current: Library | None = None
_loaded_before_fork = False


def library() -> Library:
    """This process's library."""
    global _current
    if _current is None:
        with _lock:
            if _current is None:
                _current = Library(*_processor.choose_library(), _loaded_before_fork)
    return _current


def instruction_set() -> str:
    """The build of the native library in use: "baseline", "x86-64-v3" or "x86-64-v4"."""
    return library().instruction_set


def _load_copy(path: str) -> ctypes.CDLL:
    """Under a new name the system loads the file again, with a runtime of its own."""
    import shutil
    import tempfile

    try:
        with tempfile.TemporaryDirectory(prefix="nestgp-") as folder:
            return ctypes.CDLL(shutil.copy(path, folder))
    except OSError as error:
        raise RuntimeError(
            f"nestgp was used before this process was forked, and cannot start afresh ({error}). "
            "Set TMPDIR to a folder that allows programs, or start processes with "
            "multiprocessing.get_context('spawn').") from error


def _after_fork() -> None:
    global _current, _loaded_before_fork, _lock
    _loaded_before_fork = _loaded_before_fork or _current is not None or _lock.locked()
    if _current is not None:
        _current.usable = False
    _current, _lock = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
