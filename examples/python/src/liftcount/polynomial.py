"""Polynomials as answers."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from . import _core
from ._values import Exact, Number, exact, point_of
from .errors import InputError

_NOTEBOOK_CHARACTERS = 2000  # A browser takes long to set much more LaTeX than this.


@dataclass(frozen=True, repr=False, eq=False)
class Polynomial:
    """`terms` maps the powers of the `variables` to each coefficient that is not 0, modulo `mod` if there is one.

    sympy.sympify takes it, a notebook shows it as LaTeX, and p(x=3) is its value. A constant one compares, converts
    and formats as its number does.
    """

    variables: tuple[str, ...]
    terms: Mapping[tuple[int, ...], Exact]
    mod: int | None = None
    _symbols: tuple[Any, ...] = ()  # SymPy's symbols, for the variables that were given as such.

    def __call__(self, /, **values: Number) -> Exact:
        if values.keys() != set(self.variables):
            raise InputError(f"this polynomial needs a value for each of ({', '.join(self.variables)})")
        given = point_of(values)
        point = [exact(given[name], self.mod) for name in self.variables]
        total = sum(c * math.prod(map(pow, point, powers)) for powers, c in self.terms.items())
        return exact(Fraction(total).as_integer_ratio(), self.mod)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return (self.mod, self._named_terms()) == (other.mod, other._named_terms())
        return self._number() == other if self._is_constant() else NotImplemented

    def __hash__(self) -> int:
        return hash(self._number() if self._is_constant() else self._named_terms())

    def __bool__(self) -> bool:
        return any(self.terms.values())

    def __int__(self) -> int:
        return int(self._number())

    def __float__(self) -> float:
        return float(self._number())

    def __format__(self, spec: str) -> str:
        return format(self._number(), spec) if spec else str(self)

    # If `other` is a Polynomial too, Python goes on to its reflected method.
    def __lt__(self, other: Any) -> bool:
        return bool(self._number() < other)

    def __le__(self, other: Any) -> bool:
        return bool(self._number() <= other)

    def __gt__(self, other: Any) -> bool:
        return bool(self._number() > other)

    def __ge__(self, other: Any) -> bool:
        return bool(self._number() >= other)

    def latex(self) -> str:
        """Text for math mode."""
        return self._written(latex=True)

    def __repr__(self) -> str:
        return self._written(latex=False)

    def _repr_latex_(self) -> str:
        """The leading terms that fit, and the number of the others."""
        shown: dict[tuple[int, ...], Exact] = {}
        length = 0.0
        for powers in heapq.nlargest(_NOTEBOOK_CHARACTERS, self.terms):
            length += self._latex_length(powers)
            if length > _NOTEBOOK_CHARACTERS:
                break
            shown[powers] = self.terms[powers]
        if len(shown) == len(self.terms):
            return f"${self.latex()}$"
        start = f"{replace(self, terms=shown).latex()} + " if shown else ""
        note = f"{len(shown)} of {len(self.terms)} terms; latex() gives all"
        return rf"${start}\cdots \quad \text{{({note})}}$"

    def _latex_length(self, powers: tuple[int, ...]) -> float:
        """About the length of a term, found without writing its coefficient, which may be very long."""
        top, bottom = self.terms[powers].as_integer_ratio()
        digits = (top.bit_length() + bottom.bit_length()) * math.log10(2)
        letters = (rf" \mathit{{{name}}}^{{{k}}}" for name, k in zip(self.variables, powers, strict=True) if k)
        return digits + sum(map(len, letters)) + len(" + " if bottom == 1 else r" + \frac{}{}")

    def _sympy_(self) -> Any:
        import sympy

        terms = {powers: sympy.Rational(c.numerator, c.denominator) for powers, c in self.terms.items()}
        if not self.variables or not terms:
            return sympy.Add(*terms.values())
        given = {str(symbol): symbol for symbol in self._symbols}
        return sympy.Poly.from_dict(terms, *(given.get(name, sympy.Symbol(name)) for name in self.variables)).as_expr()

    def _is_constant(self) -> bool:
        return not any(map(any, self.terms))

    def _number(self) -> Exact:
        if not self._is_constant():
            raise TypeError(f"this polynomial is no number; call it with values for ({', '.join(self.variables)})")
        return sum(self.terms.values())

    def _named_terms(self) -> frozenset[object]:
        """The terms in a form to which the variables that do not occur make no difference."""
        return frozenset(
            (tuple((name, k) for name, k in zip(self.variables, powers, strict=True) if k), c)
            for powers, c in self.terms.items()
        )

    def _written(self, latex: bool) -> str:
        terms = [
            (dict(zip(self.variables, powers, strict=True)), c.as_integer_ratio()) for powers, c in self.terms.items()
        ]
        return _core.write_polynomial(self.variables, terms, latex)


def from_terms(
    variables: Iterable[str], terms: _core.Terms, mod: int | None, symbols: Iterable[Any] = ()
) -> Polynomial:
    names = tuple(sorted(variables))
    values = ((tuple(powers.get(name, 0) for name in names), exact(ratio, mod)) for powers, ratio in terms)
    return Polynomial(names, {powers: value for powers, value in values if value}, mod, tuple(symbols))
