"""Gaussian-process regression over every kernel, mean and noise model, weighed by evidence.

    result = nestgp.fit(x, y, yerr)
    print(result)
    prediction = result.predict(x_new)

The native library is loaded at its first use, not at import.
"""
from . import kernels, means, noises, priors
from ._components import Kernel, Mean, Noise, Prior
from ._data import DataWarning
from ._fit import Tension, fit, load, tension
from ._library import instruction_set
from ._prediction import Prediction
from ._process import GaussianProcess
from ._result import Result
from ._sampler import SamplerResult, sample
from ._simulation import Simulation, simulate
from ._summaries import Decomposition, LeaveOneOut, ModelResult, Parameter, Samples
from ._survey import fit_many
from ._survey_results import FailedFit, Survey
from ._tables import Table, read_table
from ._types import Estimate
from .priors import Each, LogNormal, LogUniform, Normal, Shared, Uniform

__version__ = "0.1.0"

__all__ = [
    "fit", "load", "read_table", "tension", "sample", "simulate",
    "instruction_set", "GaussianProcess",
    "kernels", "means", "noises", "priors", "Kernel", "Mean", "Noise", "Prior",
    "Uniform", "LogUniform", "Normal", "LogNormal", "Each", "Shared",
    "Result", "Estimate", "ModelResult", "Parameter", "Prediction", "Samples", "Decomposition",
    "LeaveOneOut", "Tension", "SamplerResult", "Simulation", "Table", "DataWarning",
    "fit_many", "Survey", "FailedFit",
]
