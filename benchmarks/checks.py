"""Checks of large answers that no textbook program gives. Each uses a formula or a theorem of its
own, and nothing of liftcount's."""
from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import MAX_EMAX, Context, Decimal, setcontext
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from pathlib import Path
from typing import TypeVar

if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)
sys.setrecursionlimit(10000)
setcontext(Context(prec=60, Emax=MAX_EMAX, Emin=-MAX_EMAX))

PRIME = 2**61 - 1

Weight = TypeVar("Weight", int, Decimal)
Spins = tuple[int, ...]
Cells = dict[Spins, float]  # The weight of each cell, which is named by its spins of +1 and -1.


def near_estimate(output: str, logarithm: float, tolerance: float) -> bool:
    return abs(math.log(int(output)) - logarithm) < tolerance


def log_regular_graphs(n: int, d: int) -> float:
    """Bender and Canfield's estimate, with McKay and Wormald's next term."""
    pairings = math.lgamma(n * d + 1) - math.lgamma(n * d / 2 + 1) - n * d / 2 * math.log(2)
    return pairings - n * math.lgamma(d + 1) - (d * d - 1) / 4 - d**3 / (12 * n)


def two_in_two_out(n: int) -> int:
    """Pairings of two out-stubs and two in-stubs a vertex, by inclusion and exclusion over loops and
    double arcs. A vertex has one loop marked (4 ways) or two (2 ways, and once more as a double)."""
    f, total = math.factorial, Fraction(0)
    for one, two in product(range(n + 1), repeat=2):
        rest = n - one - two
        for doubles in range(rest + 1):
            ways = f(n) // (f(one) * f(two) * f(rest)) * math.comb(rest, doubles)**2 * f(doubles)
            stubs = 2 * n - one - 2 * two - 2 * doubles
            total += ways * (-4)**one * 4**two * (-2)**doubles * f(stubs)
    return int(total / 4**n)


def coloured_cubic(n: int) -> int:
    """Each vertex of one colour picks its neighbours in turn; then those of the next colour do."""
    def picks(lacking: tuple[int, ...], count: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        for a, b in product(range(count + 1), repeat=2):
            c = count - a - b
            if c >= 0 and (ways := math.prod(map(math.comb, lacking, (a, b, c)))):
                yield ways, (lacking[0] - a + b, lacking[1] - b + c, lacking[2] - c)

    @cache
    def finish(first: int, second: tuple[int, ...], third: tuple[int, ...]) -> int:
        """second and third count the vertices that lack 1, 2 and 3 edges."""
        if first:
            return sum(w * v * finish(first - 1, s, t)
                       for k in range(4) for w, s in picks(second, k) for v, t in picks(third, 3 - k))
        if sum(k * (s - t) for k, s, t in zip((1, 2, 3), second, third, strict=True)) != 0:
            return 0
        if not any(second):
            return 1
        k = next(k for k in range(3) if second[k])
        rest = tuple(count - (j == k) for j, count in enumerate(second))
        return sum(v * finish(0, rest, t) for v, t in picks(third, k + 1))

    total = 0
    for a in range(n + 1):
        for b in range(n + 1 - a):
            small, middle, large = sorted((a, b, n - a - b))  # Their order makes no difference.
            total += math.comb(n, a) * math.comb(n - a, b) * finish(small, (0, 0, middle), (0, 0, large))
    return total


@cache
def graphs_with_degrees(ones: int, twos: int, threes: int) -> int:
    """The graphs in which given vertices have the degrees 1, 2 and 3. One of least degree picks its neighbours."""
    counts = [ones, twos, threes]
    degree = next((d for d, count in enumerate(counts, 1) if count), 0)
    if degree == 0:
        return 1
    counts[degree - 1] -= 1
    return sum(ways * graphs_with_degrees(counts[0] - a + b, counts[1] - b + c, counts[2] - c)
               for a in range(degree + 1) for b in range(degree + 1 - a) for c in [degree - a - b]
               if (ways := math.prod(map(math.comb, counts, (a, b, c)))))


def by_degrees(n: int, edge: Weight, excess: Sequence[Weight]) -> Weight:
    """The weight of all graphs, if a vertex of degree d <= 3 weighs 1 + excess[d] and any other weighs 1.
    The sum is over the sets of vertices that take their excess, and over the degrees within that set."""
    total = edge * 0
    for size in range(n + 1):
        rest, inside = n - size, edge * 0
        weights = [sum((excess[d + j] * math.comb(rest, j) * edge**j for j in range(4 - d)), edge * 0)
                   for d in range(4)]
        powers = [[weight**k if k else edge**0 for k in range(size + 1)] for weight in weights]
        for threes in range(size + 1 if weights[3] else 1):
            for ones in range(threes % 2, size + 1 - threes, 2):
                others = size - threes - ones
                ways = math.comb(size, threes) * math.comb(size - threes, ones)
                inside += ways * powers[3][threes] * powers[1][ones] * sum(
                    math.comb(others, twos) * graphs_with_degrees(ones, twos, threes) * powers[2][twos]
                    * powers[0][others - twos] * edge**((ones + 3 * threes) // 2 + twos) for twos in range(others + 1))
        total += math.comb(n, size) * (1 + edge)**math.comb(rest, 2) * inside
    return total


def is_soft_degrees(output: str, n: int) -> bool:
    """In soft-degrees.mln. An edge is two atoms."""
    excess = [Decimal(weight).exp() - 1 for weight in ("0", "0.8", "0.5", "0.3")]
    return abs(Decimal(output) / by_degrees(n, Decimal(-4).exp(), excess) - 1) < Decimal("1e-14")


def bounded_trees(n: int, most: int) -> int:
    """A vertex of degree d is d - 1 of the n - 2 letters of a Pruefer code. The coefficients of the
    power f = p^n follow from p f' = n p' f."""
    f = [Fraction(1)]
    for k in range(1, n - 1):
        terms = (f[k - j] * (n * j - k + j) / math.factorial(j) for j in range(1, min(k + 1, most)))
        f.append(sum(terms, Fraction(0)) / k)
    return int(f[n - 2] * math.factorial(n - 2))


def binomial_rows(n: int) -> list[list[int]]:
    """Modulo PRIME."""
    rows = [[1]]
    for _ in range(n):
        rows.append([(a + b) % PRIME for a, b in zip([0, *rows[-1]], [*rows[-1], 0], strict=True)])
    return rows


def dags_with_two_parents(n: int) -> int:
    """Modulo PRIME, by Robinson's inclusion and exclusion over sinks."""
    dags = [1]
    for m, choose in enumerate(binomial_rows(n)[1:], 1):
        dags.append(-sum(choose[k] * dags[k] * pow(-1 - k - math.comb(k, 2), m - k, PRIME)
                         for k in range(m)) % PRIME)
    return dags[n]


def strong_two_out(n: int) -> int:
    """Modulo PRIME. `closed` counts sets of closed strong components with signs, so it is exp(-S)."""
    closed, strong, choose = [1], [0], binomial_rows(n)
    for m in range(1, n + 1):
        closed.append(-sum(choose[m][k] * closed[k] * pow(math.comb(m - 1, 2), m - k, PRIME)
                           for k in range(m)) % PRIME)
        strong.append((-closed[m] - sum(choose[m - 1][k - 1] * strong[k] * closed[m - k]
                                        for k in range(1, m))) % PRIME)
    return strong[n]


def derivative(f: Sequence[int]) -> list[int]:
    return [k * term % PRIME for k, term in enumerate(f)][1:]


def series_log(f: Sequence[int]) -> list[int]:
    """Modulo PRIME, for f[0] = 1."""
    slope: list[int] = []
    for k, term in enumerate(derivative(f)):
        slope.append((term - sum(slope[j] * f[k - j] for j in range(k))) % PRIME)
    return [0, *(term * pow(k, -1, PRIME) % PRIME for k, term in enumerate(slope, 1))]


def connected_series(n: int) -> list[int]:
    """The exponential generating function C of the connected graphs, modulo PRIME."""
    return series_log([pow(2, math.comb(k, 2), PRIME) * pow(math.factorial(k), -1, PRIME) % PRIME
                       for k in range(n + 1)])


def lagrange(h: Sequence[int], n: int) -> int:
    """n! F[n] modulo PRIME, if F(x exp(h)) = h. By Lagrange's inversion, n F[n] is the coefficient of
    x^(n - 1) in h' exp(-n h), and so -n F[n] is that of x^n in exp(-n h)."""
    slope, power = derivative(h), [1]
    for k in range(1, n + 1):
        power.append(-n * sum(slope[j] * power[k - 1 - j] for j in range(k)) * pow(k, -1, PRIME) % PRIME)
    return -power[n] * math.factorial(n - 1) % PRIME


def biconnected(n: int) -> int:
    """Modulo PRIME, from Riddell's equation B'(x C') = log C'."""
    return lagrange(series_log(derivative(connected_series(n))), n - 1)


def connected_bridgeless(n: int) -> int:
    """Modulo PRIME. The rooted connected graphs R = x C' and the rooted bridgeless ones F obey F(x exp(R)) = R."""
    return lagrange([0, *derivative(connected_series(n))], n) * pow(n, -1, PRIME) % PRIME


def falls_ill(n: int, seed: float, passes: float) -> float:
    """In outbreak.wfomcs. The ill meet the healthy one at a time, until all who are ill have had their turn.
    `healthy` has the chance of each number of healthy people, among the outbreaks that still go on."""
    choose = [[float(math.comb(m, k)) for k in range(m + 1)] for m in range(n + 1)]
    healthy, ill = [0.0] * n + [1.0], 0.0
    for turns in range(n + 1):
        p = passes if turns else seed
        healthy = [(1 - p)**k * sum(healthy[m] * choose[m][k] * p**(m - k) for m in range(k, len(healthy)))
                   for k in range(len(healthy))]
        ill += turns * healthy.pop()
    return ill / n


def menage(n: int) -> int:
    """Touchard's formula."""
    return sum((-1)**k * 2 * n * math.comb(2 * n - k, k) // (2 * n - k) * math.factorial(n - k)
               for k in range(n + 1))


def line_sums_three(n: int) -> int:
    """The coefficient of e_3^n in the power sums: each row is p_1^3 / 6 - p_1 p_2 / 2 + p_3 / 3."""
    f = math.factorial
    return int(sum(Fraction((-3)**b * 2**a * f(b + 3 * c) * f(n)**2, f(a) * f(b) * f(c)**2 * 6**(c + n))
                   for a in range(n + 1) for b in range(n + 1 - a) for c in [n - a - b]))


def tables_with_sums_two(n: int) -> int:
    """The scalar product of h_2^n with itself, for h_2 = (p_1^2 + p_2) / 2 in the power sums."""
    f = math.factorial
    return sum(math.comb(n, k)**2 * f(2 * n - 2 * k) * f(k) << k for k in range(n + 1)) >> 2 * n


def none_isolated(n: int, edges: int) -> int:
    return sum((-1)**k * math.comb(n, k) * math.comb(math.comb(n - k, 2), edges) for k in range(n + 1))


def unicyclic(n: int) -> int:
    """A cycle of k vertices, with a forest rooted in them."""
    return sum(math.perm(n, k) * n**(n - k) for k in range(3, n + 1)) // (2 * n)


def is_by_image(output: str, n: int) -> bool:
    """n! / (n - k)! S(n, k) functions have an image of size k, for Stirling's partition numbers S."""
    stirling = [1]
    for _ in range(n):
        stirling = [0, *(fewer + k * same for k, (fewer, same) in enumerate(pairwise([*stirling, 0]), 1))]
    return output.splitlines() == [f"{k} {math.perm(n, k) * stirling[k]}" for k in range(1, n + 1)]


def is_tutte(output: str, edges: int, spanning_trees: int) -> bool:
    """T(1,1) and T(2,2), from the terms."""
    terms = [tuple(map(int, line.split())) for line in output.splitlines()]
    return (sum(c for _, _, c in terms) == spanning_trees
            and sum(c << (i + j) for i, j, c in terms) == 1 << edges)


def multipartite_trees(*sizes: int) -> int:
    n = sum(sizes)
    return math.prod([n] * (len(sizes) - 2)) * math.prod((n - size)**(size - 1) for size in sizes)


def spanning_trees(file: Path) -> int:
    """By Kirchhoff's theorem, for a file of chains a--b--c on the vertices 0, 1, 2, ..."""
    chains = [[int(v) for v in chain.split("--")] for chain in re.findall(r"\d+(?:--\d+)+", file.read_text())]
    n = max(map(max, chains))
    rows = [[Fraction(0)] * (n + 1) for _ in range(n + 1)]
    for a, b in (edge for chain in chains for edge in pairwise(chain)):
        for i, j in ((a, b), (b, a)):
            rows[i][i] += 1
            rows[i][j] -= 1
    for k in range(n):
        for i in range(k + 1, n):
            rows[i] = [own - rows[i][k] / rows[k][k] * pivot for own, pivot in zip(rows[i], rows[k], strict=True)]
    return int(math.prod(rows[k][k] for k in range(n)))


def is_marginal(output: str, n: int, tree: bool) -> bool:
    """The chance that a second person smokes in smokers.mln, as a sum over the number of smokers.
    An edge between a smoker and another weighs `odds` times as much as any other edge. Nearly all
    graphs are connected, so that axiom changes no printed digit."""
    odds, smoker = Decimal("-0.0004").exp(), Decimal("-0.7").exp()
    total = second = Decimal(0)
    ways = Decimal(1)
    for k in range(1, n + 1):
        m = n - k
        if not tree:
            weight = ((1 + odds) / 2)**(k * m)
        elif m == 0:
            weight = Decimal(n)**(n - 2)
        else:
            weight = odds * (k + odds * m)**(k - 1) * (m + odds * k)**(m - 1)
        total += ways * smoker**k * weight
        second += ways * smoker**k * weight * (k - 1) / (n - 1)
        ways = ways * m / k
    return abs(Decimal(output) * total / second - 1) < Decimal("1e-14")


def chance_of_spin(couplings: Sequence[float], groups: Sequence[tuple[int, Cells]], spin: int) -> float:
    """The chance that this spin is +1 for an element of the first group. A group is a size with its
    cells, and two elements with the spins s and t weigh exp(sum of b_k s_k t_k), for couplings b_k > 0.

    If M is the sum of all k-th spins, the pairs weigh exp(b_k M^2 / 2), up to a constant. That is the
    mean of exp(sqrt(b_k) M z) for a standard normal z (Hubbard and Stratonovich). Given each z, the
    elements are independent. The integrand is a mixture of unit normal densities, so a grid with the
    step 3/4 has a relative error of about exp(-2 pi^2 / step^2), which is below 1e-14."""
    n, step = sum(size for size, _ in groups), 0.75
    roots = [math.sqrt(b) for b in couplings]
    ends = [math.ceil((root * n + 8) / step) for root in roots]
    points = []
    for z in product(*([step * i for i in range(-end, end + 1)] for end in ends)):
        fields = [root * value for root, value in zip(roots, z, strict=True)]
        tilted = [{s: w * math.exp(sum(h * t for h, t in zip(fields, s, strict=True))) for s, w in cells.items()}
                  for _, cells in groups]
        sums = [sum(cells.values()) for cells in tilted]
        logarithm = sum(size * math.log(total) for (size, _), total in zip(groups, sums, strict=True))
        points.append((logarithm - sum(value * value for value in z) / 2,
                       sum(w for s, w in tilted[0].items() if s[spin] > 0) / sums[0]))
    top = max(logarithm for logarithm, _ in points)
    return (math.fsum(math.exp(logarithm - top) * chance for logarithm, chance in points)
            / math.fsum(math.exp(logarithm - top) for logarithm, _ in points))


def smokes(friendship: float, unknown: int, known: int) -> float:
    """The chance that a person without evidence smokes, in two-habits.mln and two-habits-known.mln.
    Each of the four literals holds for `known` people. The spins are smoking, drinking and their product."""
    cells: Cells = {(s, d, s * d): (math.exp(-0.3) * (1 + math.exp(-1.5)) if s > 0 else 2) * math.exp(-0.4 * (d > 0))
                    for s, d in product((1, -1), repeat=2)}
    # The logarithm of a pair's weight depends only on the products of the two people's spins.
    pairs = {s: math.log1p(math.exp(2 * friendship - 1.1 * (s[0] < 0) - 0.7 * (s[1] < 0))) for s in cells}
    couplings = [sum(s[k] * logarithm for s, logarithm in pairs.items()) / 4 for k in range(3)]
    evidence = [(known, {s: w for s, w in cells.items() if s[k] == sign})
                for k, sign in product((0, 1), (1, -1)) if known]
    return chance_of_spin(couplings, [(unknown, cells), *evidence], 0)


def has_cancer(friendship: float, n: int) -> float:
    smoker = smokes(friendship, n, 0)
    return smoker / (1 + math.exp(-1.5)) + (1 - smoker) / 2


def has_middle_trait(n: int) -> float:
    """In three-traits.mln. If two elements differ in a trait, one of their two arcs is less likely."""
    coupling = (math.log1p(math.exp(-5)) - math.log1p(math.exp(-5.9))) / 2
    cells: Cells = {(a, b, c): math.exp(0.1 * (b > 0) - 0.5 * (a > b) - 0.5 * (b > c))
                    for a, b, c in product((1, -1), repeat=3)}
    return chance_of_spin([coupling] * 3, [(n, cells)], 1)


def is_near(output: str, chance: float) -> bool:
    return abs(float(output) / chance - 1) < 1e-10


def binomial_terms(n: int, weight: Callable[[int], Decimal]) -> list[Decimal]:
    """C(n, k) weight(k), for k = 0..n."""
    terms, ways = [], Decimal(1)
    for k in range(n + 1):
        terms.append(ways * weight(k))
        ways = ways * (n - k) / (k + 1)
    return terms


def magnet(n: int) -> dict[int, Decimal]:
    """With k spins up, k^2 + (n - k)^2 ordered pairs agree."""
    return dict(enumerate(binomial_terms(n, lambda k: (Decimal(k * k + (n - k)**2) / 25000 + Decimal(k) / 10).exp())))


def block_edges(size: int) -> dict[int, Decimal]:
    """In ten-blocks.mln, the pairs are independent. An edge is two atoms, and has each weight twice."""
    weights = binomial_terms(45 * size * size, lambda k: Decimal(-3 * k).exp())
    for block in range(10):
        odds = (Decimal(block + 1) / 5 - 3).exp()
        for _ in range(math.comb(size, 2)):
            weights = [a + odds * b for a, b in zip([*weights, Decimal(0)], [Decimal(0), *weights], strict=True)]
    return {2 * edges: weight for edges, weight in enumerate(weights)}


def is_distribution(output: str, weights: dict[int, Decimal]) -> bool:
    """Each line must have the normalised weight, rounded to 6 digits."""
    total = sum(weights.values())
    printed = {int(k): Decimal(chance) for k, chance in map(str.split, output.splitlines())}
    return printed == {k: Decimal(f"{weight / total:.5e}") for k, weight in weights.items()}
