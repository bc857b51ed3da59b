"""Polynomials as answers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _core
from ._values import Exact, Number, exact, point_of
from .errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class Polynomial:
    """`terms` maps the powers of the `variables` to each coefficient that is not 0, modulo `mod` if there is one.

    sympy.sympify takes it, a notebook shows it as LaTeX, and p(x=3) is its value. One without variables equals its
    value, p().
    """

    variables: tuple[str, ...]
    terms: Mapping[tuple[int, ...], Exact]
    mod: int | None = None

    def __call__(self, /, **values: Number) -> Exact:
        if values.keys() != set(self.variables):
            raise InputError(f"this polynomial needs a value for each of ({', '.join(self.variables)})")
        given = point_of(values)
        point = [exact(given[name], self.mod) for name in self.variables]
        total = sum(c * math.prod(map(pow, point, powers)) for powers, c in self.terms.items())
        return exact(Fraction(total).as_integer_ratio(), self.mod)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return (self.variables, self.terms) == (other.variables, other.terms)
        return self() == other if not self.variables else NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()) if self.variables else self())

    def latex(self) -> str:
        """Text for math mode."""
        return self._written(latex=True)

    def __repr__(self) -> str:
        return self._written(latex=False)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def _sympy_(self) -> Any:
        import sympy

        terms = {powers: sympy.Rational(c.numerator, c.denominator) for powers, c in self.terms.items()}
        if not self.variables or not terms:
            return sympy.Add(*terms.values())
        return sympy.Poly.from_dict(terms, *map(sympy.Symbol, self.variables)).as_expr()

    def _written(self, latex: bool) -> str:
        terms = [
            (dict(zip(self.variables, powers, strict=True)), c.as_integer_ratio()) for powers, c in self.terms.items()
        ]
        return _core.write_polynomial(self.variables, terms, latex)


def from_terms(variables: Iterable[str], terms: _core.Terms, mod: int | None) -> Polynomial:
    names = tuple(sorted(variables))
    values = ((tuple(powers.get(name, 0) for name in names), exact(ratio, mod)) for powers, ratio in terms)
    return Polynomial(names, {powers: value for powers, value in values if value}, mod)
