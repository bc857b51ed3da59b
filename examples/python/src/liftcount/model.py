"""A sentence with its weights, and all that can be asked of it."""

from __future__ import annotations

import copy
import operator
import os
import re
import secrets
import warnings
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _core
from ._hints import PATH_HINT, hinting, is_path
from ._values import (
    Exact,
    Number,
    Options,
    Point,
    decimal,
    exact,
    is_symbol,
    modulus_of,
    options_of,
    point_of,
    string,
    weight_of,
    whole,
)
from .errors import InputError, InputWarning, _MissingDomain
from .polynomial import Polynomial, from_terms
from .sample import Sample

if TYPE_CHECKING:
    from typing_extensions import Unpack

Count = Exact | Decimal | Polynomial

_ANY_SIZE = 9_999_991  # The size at which a text without a domain is checked.
_MARKOV_DIGITS = 15


class Model:
    """The text of a .wfomcs or .mln file. A model never changes; `given` and `weigh` return new ones.

    `n` is the domain's size, and may be left out if the text has a domain. Answers are exact, as int or Fraction.
    With `digits`, or for an .mln text, they are correctly rounded, as Decimal. Every computation takes the `Options`
    as keywords, releases the GIL, and ends on Ctrl-C or when its `stop` event is set.
    """

    def __init__(self, text: str | bytes, name: str = "<text>") -> None:
        """`name` is for messages. If it ends in .mln or .wfomcs, that decides the dialect."""
        if not isinstance(text, str | bytes):
            raise TypeError(f"a model is a str or bytes, not {type(text).__name__}; Model.read takes a path")
        self._text = text.encode() if isinstance(text, str) else text
        self._name = name
        self._conjuncts: tuple[str, ...] = ()
        self._weights: tuple[tuple[str, _core.Terms, _core.Terms], ...] = ()
        self._symbols: dict[str, tuple[Any, ...]] = {}  # For each predicate, SymPy's symbols among its weights.
        self._warned: frozenset[str] = frozenset()
        self._has_domain = True
        with hinting(text, may_be_path=True):
            try:
                self._check()
            except _MissingDomain as error:
                self._has_domain = False
                try:
                    self._check()
                except InputError:
                    raise InputError(*error.args) from None
        if is_path(text):  # A name without a suffix is a sentence too, of one nullary predicate.
            warnings.warn(PATH_HINT, InputWarning, stacklevel=2)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Model:
        """The model in a file."""
        return cls(Path(path).read_bytes(), os.fspath(path))

    def given(self, *conjuncts: str) -> Model:
        """With more conjuncts: sentences, axioms, constraints or evidence."""
        model = copy.copy(self)
        model._conjuncts += tuple(string("a conjunct", conjunct) for conjunct in conjuncts)
        with hinting(*conjuncts):
            model._check()
        return model

    def weigh(self, predicate: str, if_true: Number, if_false: Number = 1) -> Model:
        """With these weights in place of a predicate's own. A weight may be a name, such as "t" or "2*red"."""
        model = copy.copy(self)
        model._weights += ((string("a predicate", predicate), weight_of(if_true), weight_of(if_false)),)
        model._symbols = self._symbols | {predicate: tuple(filter(is_symbol, (if_true, if_false)))}
        names = [str(symbol) for symbol in model._all_symbols()]
        if shared := {name for name in names if names.count(name) > 1}:
            raise InputError(f"two different symbols are called {min(shared)}; give one of them another name")
        model._check()
        return model

    def count(
        self,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> Count:
        """The sum of the models' weights. If weights are names that `at` does not fix, it is a Polynomial in them."""
        return self._counts(self._problem(n), 1, at, mod, digits, options)[0]

    def counts(
        self,
        sizes: Iterable[int],
        *,
        at: Point | None = None,
        mod: int | None = None,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> list[Count]:
        """The count for each size. Sizes that follow each other share their work."""
        runs: list[list[int]] = []  # The first size and the length of each run of consecutive sizes.
        for n in map(operator.index, sizes):
            if runs and n == sum(runs[-1]):
                runs[-1][1] += 1
            else:
                runs.append([n, 1])
        result: list[Count] = []
        for first, length in runs:
            result += self._counts(self._problem(first, length), length, at, mod, digits, options)
        return result

    def probability(
        self, query: str, n: int | None = None, *, digits: int | None = None, **options: Unpack[Options]
    ) -> Exact | Decimal:
        """The weight of the models in which the query holds, over that of all."""
        with hinting(query):
            problem = self._problem(n, queries=[string("the query", query)])
        if digits := _digits_for(problem, digits):
            return decimal(problem.rounded_probability(query, digits, options_of(options)))
        return exact(problem.probability(query, options_of(options)))

    def distribution(
        self,
        of: str,
        n: int | None = None,
        *,
        normalize: bool = False,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> dict[int, Exact | Decimal]:
        """The weight of the models by their number of true atoms of a predicate, or by "Components[R]"."""
        problem = self._problem(n)
        match = re.fullmatch(r"Components\[(.*)\]", string("of", of).replace(" ", ""))
        asked = (match[1] if match else of, bool(match), bool(normalize))
        if digits := _digits_for(problem, digits):
            rounded = problem.rounded_distribution(*asked, digits, options_of(options))
            return {k: decimal(value) for k, value in rounded.items()}
        return {k: exact(value) for k, value in problem.distribution(*asked, options_of(options)).items()}

    def samples(
        self, count: int, n: int | None = None, *, seed: int | None = None, **options: Unpack[Options]
    ) -> list[Sample]:
        """`count` independent models, each drawn in proportion to its weight. A seed draws as in the program."""
        seed = secrets.randbits(64) if seed is None else operator.index(seed)
        if not 0 <= seed < 1 << 64:
            raise InputError("the seed must lie in 0..2^64 - 1")
        return [Sample(drawn) for drawn in self._problem(n).samples(whole("count", count), seed, options_of(options))]

    def explain(
        self, n: int | None = None, *, format: Literal["text", "json", "dot"] = "text", **options: Unpack[Options]
    ) -> str:
        """The normal form, the cells, the route of a count and its estimated cost."""
        return self._problem(n).explain(format, options_of(options))

    def wcp(
        self,
        relation: str,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        **options: Unpack[Options],
    ) -> Polynomial:
        """The weak connectedness polynomial: each weak component of the relation weighs u + 1."""
        return self._polynomial(self._problem(n), "wcp", "u", relation, at, mod, options)

    def ewcp(
        self,
        relation: str,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        **options: Unpack[Options],
    ) -> Polynomial:
        """The extended weak connectedness polynomial: each true atom of the relation also weighs v."""
        return self._polynomial(self._problem(n), "ewcp", "uv", relation, at, mod, options)

    def nscp(
        self,
        relation: str,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        **options: Unpack[Options],
    ) -> Polynomial:
        """The non-strict strong connectedness polynomial, in u and v."""
        return self._polynomial(self._problem(n), "nscp", "uv", relation, at, mod, options)

    def sscp(
        self,
        relation: str,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        **options: Unpack[Options],
    ) -> Polynomial:
        """The strict strong connectedness polynomial, in u and v."""
        return self._polynomial(self._problem(n), "sscp", "uv", relation, at, mod, options)

    def tutte(
        self,
        relation: str,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        **options: Unpack[Options],
    ) -> Polynomial:
        """The mean over the models of the relation's Tutte polynomial, in x and y."""
        return self._polynomial(self._problem(n), "tutte", "xy", relation, at, mod, options)

    def strict_chromatic(
        self,
        relation: str,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        **options: Unpack[Options],
    ) -> Polynomial:
        """The mean number of colourings in 1..x that rise along every arc."""
        return self._polynomial(self._problem(n), "strict_chromatic", "x", relation, at, mod, options)

    def nonstrict_chromatic(
        self,
        relation: str,
        n: int | None = None,
        *,
        at: Point | None = None,
        mod: int | None = None,
        **options: Unpack[Options],
    ) -> Polynomial:
        """The mean number of colourings in 1..x that never fall along an arc."""
        return self._polynomial(self._problem(n), "nonstrict_chromatic", "x", relation, at, mod, options)

    def __repr__(self) -> str:
        return f"<liftcount.Model {self._name}>"

    def _read(self, n: int | None) -> _core.Problem:
        return _core.Problem(self._text, self._name, n, self._conjuncts, self._weights)

    def _all_symbols(self) -> set[Any]:
        return {symbol for symbols in self._symbols.values() for symbol in symbols}

    def _check(self) -> None:
        """Reads the model, so that its errors show at once, and gives the warnings that are new."""
        fresh = self._read(None if self._has_domain else _ANY_SIZE).text_warnings()
        for warning in fresh:
            if warning not in self._warned:
                warnings.warn(warning, InputWarning, stacklevel=3)
        self._warned |= frozenset(fresh)

    def _problem(self, n: int | None, sizes: int = 1, queries: Sequence[str] = ()) -> _core.Problem:
        if n is None and not self._has_domain:
            raise InputError("the text has no domain, so the size must be given")
        problem = self._read(None if n is None else whole("n", n))
        for warning in problem.warnings(problem.size() + sizes - 1, queries):
            warnings.warn(warning, InputWarning, stacklevel=3)
        return problem

    def _counts(
        self,
        problem: _core.Problem,
        sizes: int,
        at: Point | None,
        mod: int | None,
        digits: int | None,
        options: Options,
    ) -> list[Count]:
        first, point, mod, how = problem.size(), point_of(at), modulus_of(mod), options_of(options)
        if mod is not None and digits is not None:
            raise InputError("mod and digits exclude each other")
        if unknown := point.keys() - problem.symbols():
            raise InputError(f"no weight is called {min(unknown)}")
        names = set(problem.symbols()) - point.keys()
        if point:
            problem = problem.at(point)
        if names and digits is None:
            counts = (problem.symbolic_count(n, how) for n in range(first, first + sizes))
            return [from_terms(names, terms, mod, self._all_symbols()) for terms in counts]
        if mod is None and (digits := _digits_for(problem, digits)):
            return [decimal(count) for count in problem.rounded_counts(first + sizes - 1, digits, how)]
        return [exact(count, mod) for count in problem.counts(first + sizes - 1, mod, how)]

    def _polynomial(
        self,
        problem: _core.Problem,
        kind: str,
        letters: str,
        relation: str,
        at: Point | None,
        mod: int | None,
        options: Options,
    ) -> Polynomial:
        point, mod, names = point_of(at), modulus_of(mod), set(problem.symbols())
        if taken := set(letters) & names:
            raise InputError(f"{min(taken)} is a variable of {kind}, so the weight needs another name")
        variables = (set(letters) | names) - point.keys()
        if fixed := {name: point.pop(name) for name in names & point.keys()}:
            problem = problem.at(fixed)
        terms = problem.polynomial(kind, string("the relation", relation), point, mod, options_of(options))
        symbols = (symbol for symbol in self._all_symbols() if str(symbol) in names)
        return from_terms(variables, terms, mod, symbols)


def _digits_for(problem: _core.Problem, digits: int | None) -> int | None:
    if digits is None:
        return _MARKOV_DIGITS if problem.is_markov() else None
    return whole("digits", digits, 1)
