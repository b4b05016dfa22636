"""Typed objects, and the strings that they render to."""
import inspect
import pickle
import re

import numpy as np
import pytest

import hubble
import nestgp
import reference
from nestgp import Uniform, kernels, means, noises
from nestgp._native import call

X, Y, YERR = reference.wiggle()


@pytest.mark.parametrize("module", [kernels, means, noises])
def test_every_family_has_a_class_with_its_arguments_in_order(module):
    for name, family in call(None, "families").json()[module.__name__.split(".")[1]].items():
        typed = getattr(module, name)
        positional = [p.name for p in inspect.signature(typed).parameters.values()
                      if p.kind == p.POSITIONAL_OR_KEYWORD]
        assert positional == family["arguments"], name
        numbered = {argument: k for k, argument in enumerate(positional) if argument != "columns"}
        entries = ", ".join([f"{argument}={k}" for argument, k in numbered.items()] + ["weight=2"])
        assert str(typed(**numbered, weight=2)) == f"{name}({entries})"


@pytest.mark.parametrize("typed, text", [
    (kernels.M32(), "M32"),
    (kernels.SE(np.float64(0.1), Uniform(1e-300, 1e22)),
     "SE(amplitude=0.1, length=uniform(1e-300, 1e22))"),
    (means.constant(nestgp.Normal(0, 1, low=0), name='a "b"'),
     'constant(level=normal(0, 1, 0, inf), name="a ""b""")'),
    ((kernels.E() + "L") * kernels.Cos(), "(E + L) * Cos"),
    ("E" + kernels.L() * "Cos", "E + L * Cos"),
    (noises.jitter({"HARPS": 1, 2: Uniform(0, 1)}), 'jitter(sigma=["HARPS"=1, "2"=uniform(0, 1)])'),
    (kernels.SE(length=nestgp.Each()), "SE(length=each())")])
def test_an_object_renders_to_its_string_and_pickles(typed, text):
    assert str(typed) == text
    assert pickle.loads(pickle.dumps(typed)) == typed


def test_objects_fit_as_their_strings_do(six):
    shaped = [getattr(kernels, name)(Uniform(0, 500), Uniform(0, 20))
              for name in ("E", "M32", "M52", "M72", "SE")]
    result = nestgp.fit(
        *hubble.table("bao"), kernels=[*shaped, kernels.L(Uniform(0, 500), Uniform(0, 500), 0)],
        means=means.zero(), noises=[noises.errors()], seed=1)
    assert result.log_evidence == six.log_evidence


def test_names_and_weights_reach_the_result():
    fixed = kernels.M32(1, 2)
    result = nestgp.fit(X, Y, YERR, means="zero", noises="errors", kernels=[
        kernels.M32(1, 2, name="plain one"), (fixed + "none").with_name("sum").with_weight(3)])
    assert {name: p.value for name, p in result.kernel_probabilities.items()} == pytest.approx(
        {"plain one": 0.25, "sum": 0.75})


def test_a_kernel_and_a_mean_do_not_add():
    with pytest.raises(TypeError):
        kernels.M32() + means.constant()


def test_the_version_is_that_of_the_dotnet_projects():
    properties = (hubble.ROOT / "Directory.Build.props").read_text(encoding="utf-8")
    assert re.findall("<Version>(.*)</Version>", properties) == [nestgp.__version__]


def test_combinations_are_the_distinct_sums_and_products_with_falling_weights():
    found = kernels.combinations([kernels.M32(1, 2), "SE(1, 3)"], depth=2, penalty=0.25)
    result = nestgp.fit(X, Y, YERR, kernels=found, means="zero", noises="errors")
    priors = {model.kernel.replace(" ", ""): model.prior_probability for model in result.models}
    assert {"M32+SE", "M32*SE"} <= set(priors) and "SE+M32" not in priors
    assert (priors["M32"], priors["SE"]) == pytest.approx((0.4, 0.4))
