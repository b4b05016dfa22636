"""Figures of a result, in matplotlib. Each draws on the axes that it is given, and returns them.

Without axes, it makes a figure as wide as one column of a journal.
"""
from ._choices import by_kernel, probabilities
from ._corner import corner
from ._curves import data, folded
from ._signals import inclusion

__all__ = ["data", "probabilities", "by_kernel", "corner", "folded", "inclusion"]
