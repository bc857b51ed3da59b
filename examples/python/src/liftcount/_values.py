"""Between Python's numbers and options, and the plain values that the compiled module takes."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Literal, Protocol, TypedDict

from . import _core
from .errors import Cancelled, InputError, NotInvertible

Exact = int | Fraction
Number = int | Fraction | Decimal | float | str
Point = Mapping[str, Number]


class Event(Protocol):
    """Such as threading.Event and multiprocessing.Event."""

    def is_set(self) -> bool: ...


class Options(TypedDict, total=False):
    """How a computation runs. Every one takes these as keywords, and none changes its answer."""

    engine: Literal["auto", "paper"]
    threads: int
    memory: int
    time_limit: float
    stop: Event | None


def options_of(given: Options) -> _core.Options:
    if unknown := given.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {min(unknown)}; there are {', '.join(Options.__annotations__)}")
    time_limit = float(given.get("time_limit", 86400))
    if not time_limit > 0:
        raise InputError("time_limit must be above 0")
    threads, memory = whole("threads", given.get("threads", 0)), whole("memory", given.get("memory", 0))
    stop = given.get("stop")
    if stop is not None and not hasattr(stop, "is_set"):
        raise TypeError(f"stop must be a threading.Event, not {type(stop).__name__}")

    def check() -> None:
        if stop is not None and stop.is_set():
            raise Cancelled("the computation was stopped")

    return _core.Options(str(given.get("engine", "auto")), threads, memory, time_limit, check)


def whole(name: str, value: int, least: int = 0) -> int:
    """Checks an integer argument. It is capped at 2^62, which fits in C++ and is still past every limit."""
    if operator.index(value) < least:
        raise InputError(f"{name} must be at least {least}")
    return min(operator.index(value), 1 << 62)


def string(name: str, value: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def modulus_of(mod: int | None) -> int | None:
    if mod is not None and operator.index(mod) < 2:
        raise InputError("mod must be at least 2")
    return None if mod is None else operator.index(mod)


def ratio_of(value: Number) -> tuple[int, int]:
    """A float is the decimal that it prints as: 2.7 is 27/10."""
    if isinstance(value, numbers.Rational):
        return int(value.numerator), int(value.denominator)
    try:
        return Fraction(value if isinstance(value, Decimal) else str(value)).as_integer_ratio()
    except (ValueError, ArithmeticError):
        raise InputError(f"{value!r} is no rational number") from None


def is_symbol(value: object) -> bool:
    """Whether it is one of SymPy's symbols."""
    return bool(getattr(value, "is_Symbol", False))


def weight_of(weight: Number) -> _core.Terms:
    """The terms of a weight: a number, a name or a SymPy symbol, or a number times a name.

    Numbers and names follow Python's rules here, which allow more than the reader of model files does.
    """
    if is_symbol(weight):
        if not str(weight).isidentifier():
            raise InputError(f"the symbol {weight} is no weight: its name must be an identifier, such as q_1")
        return [({str(weight): 1}, (1, 1))]
    if not isinstance(weight, str):
        return [({}, ratio_of(weight))]
    factor, times, name = weight.strip().rpartition("*")
    if not times:
        factor, name = ("-1", name[1:]) if name.startswith("-") else ("1", name)
    named = name.strip().isidentifier()
    try:
        return [({name.strip(): 1}, ratio_of(factor))] if named else [({}, ratio_of(weight))]
    except InputError:
        raise InputError(f"{weight!r} is no weight: give a number, a name, or a number times a name") from None


def point_of(at: Point | None) -> dict[str, tuple[int, int]]:
    return {str(name): ratio_of(value) for name, value in (at or {}).items()}


class _LowestTerms:
    """A ratio in lowest terms. Fraction copies a Rational's terms without their gcd, which takes quadratic time."""

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


numbers.Rational.register(_LowestTerms)


def exact(ratio: tuple[int, int], mod: int | None = None) -> Exact:
    top, bottom = ratio
    if mod is None:
        return top if bottom == 1 else Fraction(_LowestTerms(top, bottom))  # type: ignore[call-overload]
    try:
        return top * pow(bottom, -1, mod) % mod
    except ValueError:
        raise NotInvertible("the answer's denominator has no inverse under this modulus") from None


def decimal(digits: tuple[int, int]) -> Decimal:
    significand, exponent = digits
    sign, figures, _ = Decimal(significand).as_tuple()
    return Decimal((sign, figures, exponent))
