"""Reading the forms in which Python programs hold a graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from typing import Any

from .errors import InputError

Edge = tuple[Hashable, Hashable]


def numbered_edges(graph: Any, directed: bool, warn: Callable[[str], None]) -> tuple[int, list[tuple[int, int]]]:
    """The number of vertices, and the edges between their numbers. If `directed`, the edges are arcs."""
    vertices: Iterable[Hashable] = ()
    edges: Iterable[Any] = graph
    if hasattr(graph, "is_directed"):
        vertices, edges = graph, graph.edges()
    elif isinstance(graph, Mapping) and isinstance(graph, Set):
        # networkx's G.edges. Calling it leaves out the keys of a multigraph's edges.
        edges = graph() if callable(graph) else graph
    elif isinstance(graph, Mapping) and (neighbours := _neighbours_in(graph, warn)):
        vertices, edges = neighbours, _edges_to(neighbours, directed)
    numbers = {vertex: k for k, vertex in enumerate(vertices)}
    pairs = [(numbers.setdefault(a, len(numbers)), numbers.setdefault(b, len(numbers))) for a, b in map(_ends, edges)]
    if not directed and {(a, b) for a, b in pairs if a < b} & {(b, a) for a, b in pairs}:
        warn("two opposite arcs count as parallel edges")
    return len(numbers), pairs


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | bytearray)


def _ends(edge: Any) -> Edge:
    ends = tuple(edge) if _is_collection(edge) else ()
    if len(ends) != 2:
        raise InputError(
            f"{edge!r} is no edge; give pairs of vertices, a dict from each vertex to a list of its neighbours, "
            "or a graph of networkx"
        )
    return ends[0], ends[1]


def _neighbours_in(graph: Mapping[Any, Any], warn: Callable[[str], None]) -> dict[Hashable, list[Hashable]] | None:
    """Each vertex's neighbours, or None if the keys are edges and the values their weights, labels or attributes."""
    plain = [key for key, value in graph.items() if not _is_collection(value)]
    if len(plain) == len(graph):
        return None
    if plain:
        raise InputError(f"the neighbours of {plain[0]!r} must be a list, set or dict, not {graph[plain[0]]!r}")
    neighbours = {vertex: list(value) for vertex, value in graph.items()}
    # Pairs may be edges, or vertices as in a grid. Where they are vertices, they occur as neighbours too.
    if all(isinstance(key, tuple) and len(key) == 2 for key in graph) and not any(
        isinstance(other, tuple) for others in neighbours.values() for other in others
    ):
        if all(isinstance(value, dict) for value in graph.values()):
            warn("the dict's keys are read as edges; if they are vertices, give a graph of networkx")
            return None
        warn("the dict's keys are read as vertices; if they are edges, give a list of them")
    if any(len(set(others)) < len(others) or _has_parallel_edges(graph[key]) for key, others in neighbours.items()):
        warn("parallel edges count once in a dict of neighbours; to keep them, give pairs or a MultiGraph")
    return neighbours


def _has_parallel_edges(others: object) -> bool:
    """A multigraph of networkx maps each neighbour to {key: attributes}, with a key for each edge."""
    return isinstance(others, Mapping) and any(
        isinstance(edges, Mapping) and len(edges) > 1 and all(isinstance(data, Mapping) for data in edges.values())
        for edges in others.values()
    )


def _edges_to(neighbours: Mapping[Hashable, list[Hashable]], directed: bool) -> Iterable[Edge]:
    """The edges of networkx.DiGraph(neighbours), or of networkx.Graph(neighbours)."""
    edges: dict[Edge, None] = {}
    for a, others in neighbours.items():
        edges.update(((a, b), None) for b in others if directed or (b, a) not in edges)
    return edges
