"""The benchmarks: whole process against whole process, in one run. benchmarks/run starts this."""
from __future__ import annotations

import argparse
import math
import shlex
import tempfile
from collections.abc import Callable
from pathlib import Path

import checks
from measure import MODELS, Run, measure, plot

# name: the model with its options, the size for the textbook program, the size for the paper's engine
SEQUENCES: dict[str, tuple[str, int, int]] = {
    "connected": ("connected.wfomcs", 1000, 120),
    "dag": ("dag.wfomcs", 1000, 50),
    "one-source": ("one-source.wfomcs", 1000, 12),
    "four-coloured": ("four-coloured.wfomcs", 1000, 80),
    "connected-four-coloured": ("four-coloured.wfomcs --with Connected[E]", 800, 16),
    "forest": ("forest.wfomcs", 2000, 36),
    "forest-no-isolated": (r"forest.wfomcs --with '\forall X: (\exists Y: (E(X,Y)))'", 2000, 18),
    "strong-tournament": ("strong.wfomcs --with Tournament[E]", 1000, 50),
}

# name: the sequence, the size, and the prime, or None for 15 digits
LONG: dict[str, tuple[str, int, int | None]] = {
    "connected-mod": ("connected", 1000000, 998244353),
    "dag-mod": ("dag", 1000000, 1000000007),
    "connected-digits": ("connected", 20000, None),
    "dag-digits": ("dag", 4000, None),
}

# name: the edges on n vertices, and the number of proper colourings in q colours
NARROW: dict[str, tuple[Callable[[int], list[tuple[int, int]]], Callable[[int, int], int]]] = {
    "path": (lambda n: [(i - 1, i) for i in range(1, n)], lambda n, q: q * (q - 1)**(n - 1)),
    "cycle": (lambda n: [(i, (i + 1) % n) for i in range(n)], lambda n, q: (q - 1)**n + (-1)**n * (q - 1)),
    "ladder": (lambda n: [(i - 2, i) for i in range(2, n)] + [(i, i + 1) for i in range(0, n, 2)],
               lambda n, q: q * (q - 1) * (q * q - 3 * q + 3)**(n // 2 - 1)),
}

MARGINAL = "prob smokers.mln --query smokes(person1)"
CHANCES = "--normalize --digits 6"

# name: the arguments, and a check of the output
LARGE: dict[str, tuple[str, Callable[[str], bool]]] = {
    "4-regular": ("count four-regular.wfomcs -n 300",
                  lambda out: checks.near_estimate(out, checks.log_regular_graphs(300, 4), 0.01)),
    "coloured-cubic": ("count coloured-cubic.wfomcs -n 30", lambda out: int(out) == checks.coloured_cubic(30)),
    "2-in-2-out": ("count two-in-two-out.wfomcs -n 60", lambda out: int(out) == checks.two_in_two_out(60)),
    "bijections": ("count bijections.wfomcs -n 4096", lambda out: int(out) == math.factorial(4096)),
    "functions": ("count functions.wfomcs -n 10000", lambda out: int(out) == 10000**10000),
    "bounded-trees": ("count carbon-trees.wfomcs -n 1000", lambda out: int(out) == checks.bounded_trees(1000, 4)),
    "two-parents": ("count two-parents.wfomcs -n 1000",
                    lambda out: int(out) % checks.PRIME == checks.dags_with_two_parents(1000)),
    "strong-two-out": ("count strong-two-out.wfomcs -n 1000",
                       lambda out: int(out) % checks.PRIME == checks.strong_two_out(1000)),
    "menage": ("count menage.wfomcs -n 150", lambda out: int(out) == math.factorial(150) * checks.menage(150)),
    "line-sums": ("count line-sums.wfomcs -n 80", lambda out: int(out) == checks.line_sums_three(80)),
    "tables": ("count tables.wfomcs -n 150", lambda out: int(out) == checks.tables_with_sums_two(150)),
    "at-least-three": ("count at-least-three.wfomcs -n 180",
                       lambda out: int(out) == checks.by_degrees(180, 1, [-1, -1, -1, 0])),
    "soft-degrees": ("count soft-degrees.mln -n 70", lambda out: checks.is_soft_degrees(out, 70)),
    "biconnected": ("count graph.wfomcs -n 700 --with Biconnected[E]",
                    lambda out: int(out) % checks.PRIME == checks.biconnected(700)),
    "bridgeless": ("count connected.wfomcs -n 700 --with Bridgeless[E]",
                   lambda out: int(out) % checks.PRIME == checks.connected_bridgeless(700)),
    "outbreak": ("prob outbreak.wfomcs --query Ill(person0) --digits 12",
                 lambda out: checks.is_near(out, checks.falls_ill(200, 0.05, 0.008))),
    "n-edges": ("count n-edges.wfomcs -n 1000", lambda out: int(out) == checks.none_isolated(1000, 1000)),
    "unicyclic": ("count n-edges.wfomcs -n 1000 --with Connected[E]",
                  lambda out: int(out) == checks.unicyclic(1000)),
    "two-relations": ("count carbon-trees.wfomcs -n 1000 --with DirectedTree[F]",
                      lambda out: int(out) == checks.bounded_trees(1000, 4) * 1000**999),
    "tutte-complete": ("graph tutte --complete 100 --format terms",
                       lambda out: checks.is_tutte(out, 4950, 100**98)),
    "tutte-bipartite": ("graph tutte --multipartite 25,25 --format terms",
                        lambda out: checks.is_tutte(out, 625, checks.multipartite_trees(25, 25))),
    "tutte-tripartite": ("graph tutte --multipartite 10,10,10 --format terms",
                         lambda out: checks.is_tutte(out, 300, checks.multipartite_trees(10, 10, 10))),
    "tutte-fullerene": ("graph tutte fullerene.txt --format terms",
                        lambda out: checks.is_tutte(out, 90, checks.spanning_trees(MODELS / "fullerene.txt"))),
    "marginal": (f"{MARGINAL} -n 10000", lambda out: checks.is_marginal(out, 10000, tree=False)),
    "marginal-connected": (f"{MARGINAL} -n 10000 --with Connected[friends]",
                           lambda out: checks.is_marginal(out, 10000, tree=False)),
    "marginal-tree": (f"{MARGINAL} -n 1000 --with Tree[friends]",
                      lambda out: checks.is_marginal(out, 1000, tree=True)),
    "two-habits": ("prob two-habits.mln --query Ca(V0)", lambda out: checks.is_near(out, checks.has_cancer(-3.3, 800))),
    "two-habits-known": ("prob two-habits-known.mln --query Sm(V0)",
                         lambda out: checks.is_near(out, checks.smokes(-2.6, 68, 33))),
    "three-traits": ("prob three-traits.mln --query T1(V0)",
                     lambda out: checks.is_near(out, checks.has_middle_trait(300))),
    "ten-blocks": (f"dist ten-blocks.mln --of E {CHANCES}",
                   lambda out: checks.is_distribution(out, checks.block_edges(8))),
    "magnet": (f"dist magnet.mln --of Up {CHANCES}", lambda out: checks.is_distribution(out, checks.magnet(20000))),
    "image": ("dist image.wfomcs --of Hit", lambda out: checks.is_by_image(out, 1000)),
}


class Benchmarks:
    def __init__(self, programs: Path) -> None:
        self.programs = programs
        self.wrong: list[str] = []

    def liftcount(self, arguments: str) -> Run:
        return measure([str(self.programs / "liftcount"), *shlex.split(arguments)])

    def textbook(self, name: str, n: int) -> Run:
        return measure([str(self.programs / "textbook"), name, str(n)])

    def row(self, name: str, right: bool, *cells: object) -> None:
        self.wrong += [name] * (not right)
        print("|", " | ".join(map(str, (name + " WRONG" * (not right), *cells))), "|", flush=True)

    def sequence(self, name: str) -> None:
        model, n, small = SEQUENCES[name]
        ours, half, little = (self.liftcount(f"count {model} -n {size}") for size in (n, n // 2, small))
        paper = self.liftcount(f"count {model} -n {small} --engine paper")
        theirs = self.textbook(name, n)
        right = (ours.output == theirs.output and half.output == self.textbook(name, n // 2).output
                 and little.output == paper.output == self.textbook(name, small).output)
        self.row(name, right, n, f"{ours.seconds:.2f} s", ours.mebibytes, f"{ours.seconds / half.seconds:.1f}x",
                 f"{theirs.seconds / ours.seconds:.1f}x", f"{paper.seconds / little.seconds:.0f}x at n = {small}")

    def long(self, name: str) -> None:
        sequence, n, prime = LONG[name]
        library, option = ("FLINT", f"--mod {prime}") if prime else ("Arb", "--digits 15")
        program = self.programs / f"on_{library.lower()}"
        if not program.exists():
            self.row(name, True, n, f"skipped: {library} is not installed", "", "", "", "")
            return
        ours, half = (self.liftcount(f"count {sequence}.wfomcs -n {size} {option}") for size in (n, n // 2))
        theirs, their_half = (measure([str(program), sequence, str(size), *([str(prime)] if prime else [])])
                              for size in (n, n // 2))
        self.row(name, (ours.output, half.output) == (theirs.output, their_half.output), n,
                 f"{ours.seconds:.2f} s", ours.mebibytes, f"{ours.seconds / half.seconds:.1f}x",
                 f"{theirs.seconds / ours.seconds:.1f}x {library}", f"{theirs.seconds / their_half.seconds:.1f}x")

    def narrow(self, name: str) -> None:
        edges, colourings = NARROW[name]
        runs, right = [], True
        for n in (1000, 10000):
            with tempfile.NamedTemporaryFile("w") as file:
                print(*(f"v{a} v{b}" for a, b in edges(n)), sep="\n", file=file, flush=True)
                runs.append(self.liftcount(f"graph chromatic {file.name} --format terms"))
            terms = (map(int, line.split()) for line in runs[-1].output.splitlines())
            right &= sum(c << 2 * k for k, c in terms) == colourings(n, 4)
        short, long = runs
        self.row(name, right, f"{short.seconds:.2f} s", f"{long.seconds:.2f} s", f"{long.seconds / short.seconds:.0f}x",
                 f"{len(long.output) / len(short.output):.0f}x")

    def large(self, name: str) -> None:
        arguments, check = LARGE[name]
        run = self.liftcount(arguments)
        self.row(name, check(run.output), f"`{arguments}`", f"{run.seconds:.2f} s", run.mebibytes)

    def curves(self) -> dict[str, list[tuple[int, float]]]:
        sizes = (25, 50, 100, 200, 350, 500, 700, 1000, 1400, 2000)
        count = "count connected.wfomcs -n"
        return {"--engine paper": [(n, self.liftcount(f"{count} {n} --engine paper").seconds) for n in sizes[:4]],
                "textbook recurrence on GMP": [(n, self.textbook("connected", n).seconds) for n in sizes[:-1]],
                "liftcount": [(n, self.liftcount(f"{count} {n}").seconds) for n in sizes]}


def header(*columns: str) -> None:
    print("\n|", " | ".join(columns), "|\n|" + " --- |" * len(columns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path)
    parser.add_argument("--plot", type=Path, help="also draw time against n for connected graphs, as SVG")
    parser.add_argument("names", nargs="*", help=", ".join([*SEQUENCES, *LONG, *NARROW, *LARGE]))
    given = parser.parse_intermixed_args()
    if unknown := set(given.names) - set(SEQUENCES) - set(LONG) - set(NARROW) - set(LARGE):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
    benchmarks = Benchmarks(given.programs)
    if names := [name for name in SEQUENCES if name in given.names or not given.names]:
        header("Sequence", "n", "Time", "MiB", "Growth from n/2", "Against textbook GMP", "Against the paper's engine")
        for name in names:
            benchmarks.sequence(name)
    if names := [name for name in LONG if name in given.names or not given.names]:
        header("Series", "n", "Time", "MiB", "Growth from n/2", "Against", "Its growth")
        for name in names:
            benchmarks.long(name)
    if names := [name for name in NARROW if name in given.names or not given.names]:
        header("Chromatic polynomial", "1000 vertices", "10 000 vertices", "Growth", "Growth of the answer")
        for name in names:
            benchmarks.narrow(name)
    if names := [name for name in LARGE if name in given.names or not given.names]:
        header("Problem", "Arguments", "Time", "MiB")
        for name in names:
            benchmarks.large(name)
    if given.plot:
        given.plot.write_text(plot("Counting connected graphs on n vertices", benchmarks.curves()))
    if benchmarks.wrong:
        raise SystemExit(f"wrong answers: {', '.join(benchmarks.wrong)}")


if __name__ == "__main__":
    main()
