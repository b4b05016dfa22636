"""Typed objects. They render to model strings, which the library parses and checks."""
from __future__ import annotations

import numbers
from typing import Any, ClassVar, Iterable, Mapping, Protocol, Sequence, TypeVar, Union

_Self = TypeVar("_Self", bound="Component")
_Term = TypeVar("_Term", bound="_Algebra")


class Spec:
    """A piece of a model string: `str` gives it. Two are equal if their strings are."""

    _text: str

    def __init__(self, text: str) -> None:
        self._text = text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<{self._text}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spec) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)


class Prior(Spec):
    """The prior of an argument."""


# An argument: a number that is held fixed, a prior, the name of a parameter, "free", or None for
# the default. A list has one for each dimension of x or each column; a mapping, one for each group.
Value = Union[float, str, Prior, None, Sequence[Any], Mapping[Any, Any]]


class UserFunction(Protocol):
    """A user's own kernel or mean, which the library must be told of."""

    def _declaration(self) -> dict[str, Any]:
        """Its entry in the option "components"."""


class Component(Spec):
    """A kernel, a mean or a noise model."""

    _kind: ClassVar[str]
    _custom: tuple[UserFunction, ...] = ()

    def _call(
        self, family: str, name: str | None, weight: float | None, /, **arguments: Value,
    ) -> None:
        given: dict[str, Value] = {**arguments, "name": name and quote(name), "weight": weight}
        entries = ", ".join(f"{key}={render(value, key)}"
                            for key, value in given.items() if value is not None)
        self._text = f"{family}({entries})" if entries else family

    def with_name(self: _Self, name: str) -> _Self:
        """The same under another name, which is how a sum or product gets one."""
        return self._rewritten(f"({self})(name={quote(name)})")

    def with_weight(self: _Self, weight: float) -> _Self:
        """The same with another prior weight."""
        return self._rewritten(f"({self})(weight={render(weight, 'weight')})")

    def _rewritten(self: _Self, text: str, *others: object) -> _Self:
        kind: Any = next(kind for kind in (Kernel, Mean, Noise) if isinstance(self, kind))
        component = kind(text)
        component._custom = customs_in([self, *others])
        return component


class _Algebra(Component):
    def __add__(self: _Term, other: _Term | str) -> _Term:
        return self._join(self, "+", other)

    def __radd__(self: _Term, other: str) -> _Term:
        return self._join(other, "+", self)

    def __mul__(self: _Term, other: _Term | str) -> _Term:
        return self._join(self, "*", other)

    def __rmul__(self: _Term, other: str) -> _Term:
        return self._join(other, "*", self)

    def _join(self: _Term, left: object, symbol: str, right: object) -> _Term:
        if not all(isinstance(part, str) or getattr(part, "_kind", None) == self._kind
                   for part in (left, right)):
            return NotImplemented
        texts = [f"({part})" if symbol == "*" and "+" in str(part) else str(part)
                 for part in (left, right)]
        return self._rewritten(f" {symbol} ".join(texts), left, right)


class Kernel(_Algebra):
    """A covariance function. Kernels combine with + and *."""

    _kind = "kernel"


class Mean(_Algebra):
    """A mean function. Means combine with + and *."""

    _kind = "mean"


class Noise(Component):
    """A model of the noise."""

    _kind = "noise"


Kernels = Union[str, Kernel, Iterable[Union[str, Kernel]], None]
Means = Union[str, Mean, Iterable[Union[str, Mean]], None]
Noises = Union[str, Noise, Iterable[Union[str, Noise]], None]
Parameters = Union[Mapping[str, Union[float, str, Prior]], None]


def quote(text: object) -> str:
    return '"' + str(text).replace('"', '""') + '"'


def quote_all(texts: str | Sequence[str] | None) -> list[str] | None:
    if texts is None:
        return None
    return [quote(text) for text in ([texts] if isinstance(texts, str) else texts)]


def render(value: Any, name: str) -> str:
    """An argument's value, with every digit."""
    if hasattr(value, "unit"):
        raise ValueError(f"{name} must be a plain number, in the units of the data.")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (str, Prior)):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0").replace("e+", "e")
    if isinstance(value, Mapping):
        return f"[{', '.join(f'{quote(key)}={render(v, name)}' for key, v in value.items())}]"
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(render(item, name) for item in value)}]"
    raise ValueError(f"{name} must be a number or a prior, not {value!r}.")


def model_string(spec: object, kind: type, name: str) -> str:
    if not isinstance(spec, (str, kind)):
        raise ValueError(
            f"{name} must be a model string or a {kind.__name__} object, not {spec!r}.")
    return str(spec)


def single_model(kernel: object, mean: object, noise: object) -> dict[str, Any]:
    """The options that name one model. None stands for a default."""
    return {kind._kind: model_string(spec, kind, kind._kind)
            for kind, spec in ((Kernel, kernel), (Mean, mean), (Noise, noise)) if spec is not None}


def named_parameters(parameters: Parameters) -> dict[str, str] | None:
    """The option "parameters": each name with the model string of its prior or number."""
    if parameters is None:
        return None
    if not isinstance(parameters, Mapping) or not all(isinstance(key, str) for key in parameters):
        raise ValueError("parameters must map names to priors or numbers: {'P': 'uniform(1, 5)'}.")
    return {name: render(value, f"The parameter {name}") for name, value in parameters.items()}


def customs_in(specs: Iterable[object]) -> tuple[UserFunction, ...]:
    """The users' own components that these use, each once."""
    return tuple({id(custom): custom for spec in specs
                  for custom in getattr(spec, "_custom", ())}.values())


def model_options(
    kernels: Kernels, means: Means, noises: Noises,
    components: Iterable[Component | UserFunction] = (),
) -> tuple[dict[str, Any], tuple[UserFunction, ...]]:
    """The lists of model strings by their options' names, and the users' components in them."""
    options: dict[str, Any] = {}
    specs: list[object] = list(components)
    for name, kind, given in (("kernels", Kernel, kernels), ("means", Mean, means),
                              ("noises", Noise, noises)):
        if given is not None:
            many = isinstance(given, Iterable) and not isinstance(given, str)
            items: list[Any] = list(given) if many else [given]  # type: ignore[arg-type]
            options[name] = [model_string(item, kind, f"Each of {name}") for item in items]
            specs += items
    return options, customs_in(specs)
