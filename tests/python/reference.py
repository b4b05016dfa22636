"""Gaussian-process regression in plain numpy, as an independent reference."""
import numpy as np


def m32(a, b, amplitude, length):
    s = np.sqrt(3) * np.abs(np.subtract.outer(a, b)) / length
    return amplitude**2 * (1 + s) * np.exp(-s)


def se(a, b, amplitude, length):
    return amplitude**2 * np.exp(-0.5 * (np.subtract.outer(a, b) / length) ** 2)


def log_likelihood(covariance, residuals):
    quadratic = residuals @ np.linalg.solve(covariance, residuals)
    return -0.5 * (quadratic + np.linalg.slogdet(2 * np.pi * covariance)[1])


def predict(kernel, theta, x, y, yerr, at):
    """The mean and covariance of the latent function, for a zero mean."""
    cross = kernel(at, x, *theta)
    gain = np.linalg.solve(kernel(x, x, *theta) + np.diag(yerr**2), cross.T).T
    return gain @ y, kernel(at, at, *theta) - gain @ cross.T


def wiggle(count=30, seed=0):
    """A noisy sine on uneven, unsorted x."""
    random = np.random.default_rng(seed)
    x, yerr = random.uniform(0, 10, count), random.uniform(0.1, 0.3, count)
    return x, np.sin(x) + yerr * random.normal(size=count), yerr
