"""Polynomials of one graph.

A graph is one of networkx's, a dict from each vertex to its neighbours, or pairs of vertices, such as the keys of a
dict of weights. Weights are ignored. A pair that is listed twice is a parallel edge. `at` fixes some variables, as in
at={"y": 1}, at the cost of that value alone.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _core
from ._edges import numbered_edges
from ._values import Options, Point, modulus_of, options_of, point_of
from .errors import InputError, InputWarning
from .polynomial import Polynomial, from_terms

if TYPE_CHECKING:
    from typing_extensions import Unpack

Graph = Iterable[Any]


def _polynomial(
    kind: str, letters: str, graph: Graph, at: Point | None, mod: int | None, options: Options
) -> Polynomial:
    given: Any = graph
    directed = kind.endswith("strict_chromatic")
    if directed and hasattr(given, "is_directed") and not given.is_directed():
        raise InputError(f"{kind} reads edges as arcs, so it needs a DiGraph")
    doubts: list[str] = []
    vertices, edges = numbered_edges(graph, directed, doubts.append)
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=3)
    point, mod = point_of(at), modulus_of(mod)
    terms = _core.graph_polynomial(kind, vertices, edges, point, mod, options_of(options))
    return from_terms(set(letters) - point.keys(), terms, mod)


def tutte(graph: Graph, *, at: Point | None = None, mod: int | None = None, **options: Unpack[Options]) -> Polynomial:
    """The Tutte polynomial, in x and y."""
    return _polynomial("tutte", "xy", graph, at, mod, options)


def chromatic(
    graph: Graph, *, at: Point | None = None, mod: int | None = None, **options: Unpack[Options]
) -> Polynomial:
    """The number of proper colourings in x colours."""
    return _polynomial("chromatic", "x", graph, at, mod, options)


def flow(graph: Graph, *, at: Point | None = None, mod: int | None = None, **options: Unpack[Options]) -> Polynomial:
    """The number of nowhere-zero flows in a group of order x."""
    return _polynomial("flow", "x", graph, at, mod, options)


def reliability(
    graph: Graph, *, at: Point | None = None, mod: int | None = None, **options: Unpack[Options]
) -> Polynomial:
    """The chance that the graph is connected, if each edge works with chance p."""
    return _polynomial("reliability", "p", graph, at, mod, options)


def strict_chromatic(
    graph: Graph, *, at: Point | None = None, mod: int | None = None, **options: Unpack[Options]
) -> Polynomial:
    """The number of colourings in 1..x that rise along every arc."""
    return _polynomial("strict_chromatic", "x", graph, at, mod, options)


def nonstrict_chromatic(
    graph: Graph, *, at: Point | None = None, mod: int | None = None, **options: Unpack[Options]
) -> Polynomial:
    """The number of colourings in 1..x that never fall along an arc."""
    return _polynomial("nonstrict_chromatic", "x", graph, at, mod, options)
