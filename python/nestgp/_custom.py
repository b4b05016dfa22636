"""Users' own functions, which the library calls back."""
from __future__ import annotations

import ctypes
from ctypes import c_int32, c_size_t, c_void_p
from typing import Any, Callable, Iterable

import numpy as np

from ._components import Component, Value, render
from ._native import Handle, remember_failure
from ._types import Array

_FUNCTION = ctypes.CFUNCTYPE(
    c_int32, c_void_p, c_void_p, c_size_t, c_void_p, c_size_t, c_void_p, c_size_t)


class Callback(Handle):
    """A nestgp_function made of f(parameters, x, count), which returns count values or one."""

    __slots__ = ("_function",)

    def __init__(self, function: Callable[[Array, Array, int], Any], name: str) -> None:
        def run(_: int, theta: int, size: int, x: int, places: int, out: int, count: int) -> int:
            try:
                values = np.asarray(function(_read(theta, size), _read(x, places), count))
                if values.dtype.kind not in "fiub" or (values.ndim and values.size != count):
                    raise ValueError(f"{name} must return {count} real numbers here, not "
                                     f"{values.dtype} of shape {values.shape}.")
                filled = np.full(count, values.ravel(), dtype=np.float64)
                ctypes.memmove(out, filled.tobytes(), 8 * count)
                return 0
            except BaseException as exception:
                return remember_failure(exception)

        self._function = _FUNCTION(run)
        super().__init__("nestgp_callback_new", self._function, None)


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
        self._callback: Callback | None = None
        self._call(self.name, None, weight)

    @property
    def _custom(self) -> tuple[Custom, ...]:  # type: ignore[override]
        return (self,)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_callback": None}

    def _declaration(self) -> dict[str, Any]:
        if self._callback is None or not self._callback.library.usable:
            function, names, is_mean = self.function, list(self._priors), self._kind == "mean"

            def evaluate(theta: Array, x: Array, count: int) -> Any:
                places = x.reshape(count, -1) if is_mean and x.size != count else x
                return function(places, **dict(zip(names, theta)))

            self._callback = Callback(evaluate, self.name)
        return {"kind": self._kind, "name": self.name, "callback": self._callback,
                "parameters": [{"name": key, "prior": p} for key, p in self._priors.items()]}


def declarations(customs: Iterable[Custom]) -> list[dict[str, Any]]:
    """The option "components". The customs must outlive whatever is made with it."""
    return [custom._declaration() for custom in customs]
