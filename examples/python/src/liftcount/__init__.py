"""Weighted first-order model counting with graph axioms.

>>> Model("Connected[E]").counts(range(1, 6))
[1, 1, 4, 38, 728]
"""

from . import _core
from ._values import Options
from .errors import Cancelled, Error, InputError, InputWarning, LimitExceeded, NotInvertible, Unsupported
from .graphs import chromatic, flow, nonstrict_chromatic, reliability, strict_chromatic, tutte
from .model import Model
from .polynomial import Polynomial
from .sample import Sample

__version__ = _core.version

__all__ = [
    "Cancelled",
    "Error",
    "InputError",
    "InputWarning",
    "LimitExceeded",
    "Model",
    "NotInvertible",
    "Options",
    "Polynomial",
    "Sample",
    "Unsupported",
    "chromatic",
    "flow",
    "nonstrict_chromatic",
    "reliability",
    "strict_chromatic",
    "tutte",
]
