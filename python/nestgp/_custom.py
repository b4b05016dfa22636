"""Users' own functions, which the library calls back."""
from __future__ import annotations

import ctypes
import itertools
import threading
import weakref
from ctypes import c_int32, c_size_t, c_void_p
from typing import Any, Callable, Iterable

import numpy as np

from ._components import Component, UserFunction, Value, render
from ._library import Library, library
from ._native import Handle, remember_failure
from ._types import Array

# The library gets one function that lives for good, with a key as its context. So a run that is
# still winding down after Ctrl-C cannot jump into a callback that has been collected.
_callbacks: weakref.WeakValueDictionary[int, Callback] = weakref.WeakValueDictionary()
_keys = itertools.count(1)
# A signal handler that has been put off, by the thread that must run it.
_held: dict[int, Callable[[], object]] = {}


class Callback(Handle):
    """A nestgp_function made of f(parameters, x, count), which returns count values or one."""

    def __init__(self, function: Callable[[Array, Array, int], Any], name: str) -> None:
        self._function, self._name, key = function, name, next(_keys)
        _callbacks[key] = self
        super().__init__("nestgp_callback_new", _dispatch, key)

    def evaluate(self, theta: Array, x: Array, count: int) -> Array:
        values = np.asarray(self._function(theta, x, count))
        if values.dtype.kind not in "fiub" or (values.ndim and values.size != count):
            raise ValueError(f"{self._name} must return {count} real numbers here, not "
                             f"{values.dtype} of shape {values.shape}.")
        return np.full(count, values.ravel(), dtype=np.float64)


@ctypes.CFUNCTYPE(c_int32, c_void_p, c_void_p, c_size_t, c_void_p, c_size_t, c_void_p, c_size_t)
def _dispatch(key: int, theta: int, size: int, x: int, places: int, out: int, count: int) -> int:
    try:
        _release_held()
        values = _callbacks[key].evaluate(_read(theta, size), _read(x, places), count)
        ctypes.memmove(out, values.tobytes(), values.nbytes)
        return 0
    except BaseException as exception:
        return remember_failure(exception)


def keeping_interrupts(function: Callable[..., int]) -> Callable[..., int]:
    """Wraps a native function that may call back on the main thread.

    Python would raise a pending Ctrl-C on entering _dispatch, before its `try`, where ctypes drops
    the exception and returns no values. So an interrupt in that frame is held for a moment.
    """
    import signal

    def guarded(*arguments: Any) -> int:
        handler: Any = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(handler):
            return function(*arguments)

        def hold(number: int, frame: Any) -> None:
            if frame.f_code.co_name == "_dispatch":
                _held[threading.get_ident()] = lambda: handler(number, None)
            else:
                handler(number, frame)

        signal.signal(signal.SIGINT, hold)
        try:
            return function(*arguments)
        finally:
            signal.signal(signal.SIGINT, handler)
            _release_held()

    return guarded


def _release_held() -> None:
    if _held and threading.get_ident() in _held:
        _held.pop(threading.get_ident())()


def _read(pointer: int, count: int) -> Array:
    """A copy, which the user's function may keep or change."""
    return np.frombuffer(ctypes.string_at(pointer, 8 * count) if count else b"").copy()


class Custom(Component):
    """A kernel or a mean that is a Python function."""

    def __init__(
        self, function: Callable[..., Any], /, *, name: str | None = None,
        weight: float | None = None, **parameters: Value,
    ) -> None:
        if not callable(function):
            raise ValueError(f"function must be callable, not {function!r}.")
        own = getattr(function, "__name__", "")
        self.name = name or (own if own.isidentifier() else f"custom_{self._kind}")
        self.function = function
        self._priors = {key: None if prior is None else render(prior, key)
                        for key, prior in parameters.items()}
        self._callbacks: dict[Library, Callback] = {}
        self._call(self.name, None, weight)

    @property
    def _custom(self) -> tuple[Custom, ...]:  # type: ignore[override]
        return (self,)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_callbacks": {}}

    def _declaration(self) -> dict[str, Any]:
        function, names, is_mean = self.function, list(self._priors), self._kind == "mean"

        def evaluate(theta: Array, x: Array, count: int) -> Any:
            places = x.reshape(count, -1) if is_mean and x.size != count else x
            return function(places, **dict(zip(names, theta)))

        # One for each process, even if several threads ask at once.
        callback = self._callbacks.setdefault(library(), Callback(evaluate, self.name))
        return {"kind": self._kind, "name": self.name, "callback": callback,
                "parameters": [{"name": key, "prior": p} for key, p in self._priors.items()]}


def declarations(customs: Iterable[UserFunction]) -> list[dict[str, Any]]:
    """The option "components". The customs must outlive whatever is made with it."""
    return [custom._declaration() for custom in customs]
