"""Random models as answers."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Literal

from . import _core
from .errors import InputError


class Sample:
    """One model. str() gives its true atoms."""

    def __init__(self, drawn: _core.Sample) -> None:
        self._drawn = drawn

    @cached_property
    def domain(self) -> tuple[str, ...]:
        """The elements' names."""
        return tuple(self._drawn.domain)

    @cached_property
    def relations(self) -> dict[str, frozenset[tuple[str, ...]]]:
        """For each predicate, the arguments of its true atoms."""
        return {
            name: frozenset(tuple(self.domain[place] for place in places[:arity]) for places in tuples)
            for name, arity, _, tuples in self._drawn.relations()
        }

    def write(self, format: Literal["text", "json", "dot", "graph6"] = "text", relation: str = "") -> str:
        """As the program prints it. graph6 needs the `relation`, unless there is just one."""
        return self._drawn.write(format, relation)

    def to_networkx(self, relation: str) -> Any:
        """A Graph if the sentence makes the relation undirected, and else a DiGraph.

        Each unary predicate is an attribute of the nodes.
        """
        import networkx

        relations = self._drawn.relations()
        for name, arity, undirected, tuples in relations:
            if (name, arity) != (relation, 2):
                continue
            graph = networkx.Graph() if undirected else networkx.DiGraph()
            unary = [name for name, arity, _, _ in relations if arity == 1]
            graph.add_nodes_from((a, {name: (a,) in self.relations[name] for name in unary}) for a in self.domain)
            graph.add_edges_from((self.domain[a], self.domain[b]) for a, b in tuples)
            return graph
        raise InputError(f"the model has no binary predicate {relation}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sample) and (self.domain, self.relations) == (other.domain, other.relations)

    def __hash__(self) -> int:
        return hash(frozenset(self.relations.items()))

    def __getstate__(self) -> tuple[list[str], list[_core.Relation]]:
        return self._drawn.domain, self._drawn.relations()

    def __setstate__(self, state: tuple[list[str], list[_core.Relation]]) -> None:
        self._drawn = _core.Sample(*state)

    def __repr__(self) -> str:
        return self.write()
