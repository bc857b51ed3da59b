import doctest
import json
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx
import pytest
import sympy

import liftcount
from liftcount import Model

ROOT = Path(__file__).parents[3]
GRAPHS = Model("Undirected[E]")
CONNECTED = GRAPHS.given("Connected[E]")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/tutorial.md", "examples/python/README.md"])
def test_the_manual(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text().replace("\n```", "\n\n```")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert result.attempted > 0 and result.failed == 0


def test_counts():
    assert CONNECTED.counts([4, 5, 6, 2, 0]) == [38, 728, 26704, 1, 0]
    assert CONNECTED.counts(range(3, 6), mod=10) == [4, 8, 8]
    assert str(CONNECTED.count(6, digits=3)) == "2.67E+4"
    assert CONNECTED.count(0, digits=3) == 0
    assert GRAPHS.weigh("E", -0.5, "1/3").count(2) == Fraction(1, 9) * (Fraction(1, 4) + Fraction(1, 9))
    assert GRAPHS.count(3) == 8, "a model does not change"


def test_long_numbers_cross_both_ways():
    assert GRAPHS.count(600) == 1 << math.comb(600, 2)
    long = -(10**9000) - 1
    assert Model(r"\forall X: (P(X))").weigh("P", Fraction(long, 7)).count(3) == Fraction(long, 7) ** 3
    assert GRAPHS.count(600, mod=-long) == (1 << math.comb(600, 2)) % -long
    assert len(GRAPHS.count(600, digits=6000).as_tuple().digits) == 6000
    assert len(str(GRAPHS.wcp("E", 200, at={"u": 0}))) == 5991


def test_a_residue_may_exist_though_a_weight_has_none():
    halves = Model(r"\forall X: (P(X) | ~P(X))").weigh("P", "1/2", "1/2")
    assert halves.count(3, mod=4) == 1
    with pytest.raises(liftcount.NotInvertible):
        halves.weigh("P", "1/2").count(1, mod=4)


def test_names_as_weights():
    model = Model("\\forall X: (P(X) | Q(X))\nV = 1\nred 1 P").weigh("Q", "2*blue", -1)
    count = model.count()
    assert count.variables == ("blue", "red")
    assert count.terms == {(1, 1): 2, (1, 0): 2, (0, 1): -1}
    assert count(blue=3, red="1/2") == Fraction(17, 2)
    assert count._repr_latex_() == r"$2 \mathit{blue} \mathit{red} + 2 \mathit{blue} - \mathit{red}$"
    assert model.count(mod=2).terms == {(0, 1): 1}
    assert model.weigh("P", 2).weigh("Q", 1).count() == 5
    assert str(GRAPHS.weigh("E", "t").wcp("E", 2)) == "t^2*u + t^2 + u^2 + 2*u + 1"
    with pytest.raises(liftcount.InputError, match="another name"):
        GRAPHS.weigh("E", "u").wcp("E", 2)
    with pytest.raises(liftcount.Unsupported, match="is a name"):
        model.probability("P(V0)")


def test_some_names_may_be_fixed():
    model = GRAPHS.given(r"\forall X: (P(X))").weigh("E", sympy.Symbol("t")).weigh("P", "-1/2 * self")
    assert model.count(2, at={"t": 3}).terms == {(2,): Fraction(5, 2)}
    assert model.count(2)(t=3, self=2) == 10
    assert model.counts([1, 2], at={"t": 3, "self": 2}, mod=7) == [6, 3]
    assert str(model.wcp("E", 2, at={"t": 2, "self": 2})) == "u^2 + 6*u + 5"
    with pytest.raises(liftcount.InputError, match="no weight is called s"):
        model.count(2, at={"s": 1})


@pytest.mark.parametrize("weight", ["1 2*t", "a b", "\u00bd", "s*t", "t*2", "*t", "--t", ""])
def test_a_malformed_weight_is_refused(weight):
    with pytest.raises(liftcount.InputError, match="is no weight"):
        GRAPHS.weigh("E", weight)


@pytest.mark.parametrize("names", [("PRED1", "PRED"), ("PRED", "PRED1")])
def test_the_last_weight_holds_under_any_name(names):
    model = Model(r"\forall X: (\forall Y: (PRED(X,Y) -> P(X)))")
    assert model.weigh(names[0], 5).weigh(names[1], 3).count(2) == 12


def test_values_of_polynomials():
    triangle = [("a", "b"), ("b", "c"), ("c", "a")]
    assert liftcount.chromatic(triangle, mod=7)(x=5) == 60 % 7
    assert liftcount.chromatic(triangle, mod=7)(x="1/2") == 24 % 7
    assert liftcount.chromatic(triangle, at={"x": 3}) in {6}
    assert liftcount.chromatic(triangle) != 6
    assert len({liftcount.flow(triangle), liftcount.flow(networkx.cycle_graph(4))}) == 1


def test_polynomials_of_sentences():
    digraphs = Model(r"\forall X: (~E(X,X))")
    assert GRAPHS.ewcp("E", 3)(u=0, v=1) == 8
    assert digraphs.sscp("E", 4, at={"u": 0, "v": -2}).terms == {(): 543}
    assert digraphs.nscp("E", 2)(u=0, v=1) == 12
    cycles = GRAPHS.given(r"\forall X: (\exists_{=2} Y: (E(X,Y)))")
    assert cycles.tutte("E", 5) == liftcount.tutte(networkx.cycle_graph(5))
    assert Model("Tournament[E]").strict_chromatic("E", 2)(x=4) == 6
    assert Model("Tournament[E]").nonstrict_chromatic("E", 2, mod=7)(x=4) == 3


def test_polynomials_of_graphs_agree_with_networkx():
    graph = networkx.MultiGraph(networkx.wheel_graph(5))
    graph.add_edges_from([(1, 2), (3, 3)])
    graph.add_node("alone")
    assert sympy.sympify(liftcount.tutte(graph)) == sympy.expand(networkx.tutte_polynomial(graph))
    assert liftcount.chromatic(graph).terms == {}
    assert liftcount.chromatic(networkx.empty_graph(2), mod=5).terms == {(2,): 1}
    assert liftcount.flow(networkx.complete_graph(4))(x=4) == 6
    assert liftcount.reliability([(0, 1), (1, 2), (2, 0)], at={"p": 0.5})() == Fraction(1, 2)
    assert liftcount.strict_chromatic(networkx.path_graph(3, networkx.DiGraph))(x=5) == 10
    assert liftcount.nonstrict_chromatic([(0, 1), (1, 0)])(x=5) == 5
    with pytest.raises(liftcount.InputError, match="DiGraph"):
        liftcount.strict_chromatic(networkx.path_graph(3))
    with pytest.warns(liftcount.InputWarning, match="parallel"):
        liftcount.tutte(networkx.path_graph(3).to_directed())


def test_markov_logic():
    office = Model.read(ROOT / "examples/models/office.mln")
    assert office.probability("smokes(p4)", digits=4) == Decimal("0.02876")
    assert len(office.count().as_tuple().digits) == 15
    assert abs(sum(office.distribution("smokes", normalize=True).values()) - 1) < 1e-13
    assert "sweep" in office.explain() and "plans" in json.loads(office.explain(format="json"))
    with pytest.raises(liftcount.Unsupported):
        office.count(mod=7)
    with pytest.raises(liftcount.Unsupported):
        office.weigh("smokes", 2)


def test_samples():
    model = Model("DirectedTree[E, Root]\nV = {a, b, c}")
    first, second = (model.samples(20, 6, seed=3, threads=threads) for threads in (1, 2))
    assert list(map(str, first)) == list(map(str, second)) and len(set(map(str, first))) > 10
    assert first == second == pickle.loads(pickle.dumps(first)) and len(set(first)) == len(set(map(str, first)))
    for sample in first:
        tree = sample.to_networkx("E")
        assert networkx.is_arborescence(tree) and sample.domain[:4] == ("a", "b", "c", "V0")
        assert {(a,) for a in tree if tree.nodes[a]["Root"]} == sample.relations["Root"]
    (graph,) = CONNECTED.samples(1, 70)
    assert networkx.from_graph6_bytes(graph.write("graph6").encode()).size() == graph.to_networkx("E").size()


def test_only_a_text_that_ends_after_its_sentence_may_lack_a_domain():
    assert Model("Connected[E]  # or the domain").count(4) == 38
    with pytest.raises(liftcount.InputError, match="divides by zero when n = 3"):
        Model("Connected[E]\nV = 3\n|E| = 6/(n - 3)  # or the domain")
    for text in ("Connected[E] Tree[E]", "Connected[E] & E(ann,ann)"):
        with pytest.raises(liftcount.InputError, match="or the domain") as caught:
            Model(text)
        assert caught.type is liftcount.InputError


def test_errors_and_warnings():
    with pytest.raises(ValueError, match="<text>:1:15"):
        Model("Connected[E] &")
    with pytest.raises(liftcount.InputError, match="size must be given"):
        CONNECTED.count()
    with pytest.raises(liftcount.InputError, match="no element V3"):
        Model("Connected[E]\nV = 3\nE(V0,V3)")
    with pytest.raises(TypeError, match="Model.read"):
        Model(ROOT)
    with pytest.warns(liftcount.InputWarning, match="odd"):
        assert GRAPHS.probability("|E| = 3", 4) == 0
    with pytest.raises(liftcount.InputError, match="no predicate F"):
        CONNECTED.weigh("F", 2)
    with pytest.raises(liftcount.InputError, match="at least 0"):
        CONNECTED.count(-1)
    with pytest.raises(liftcount.LimitExceeded, match="time"):
        CONNECTED.count(20000, time_limit=1)
    with pytest.raises(TypeError, match="no option"):
        CONNECTED.count(3, thread=1)
    with pytest.warns(liftcount.InputWarning, match="odd") as caught:
        assert GRAPHS.given("|E| = 3").count(4) == 0
    assert caught[0].filename == __file__


def test_ctrl_c_stops_a_count_that_has_released_the_gil():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
    # The timer's thread could not run under the GIL, and the count would take hours.
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        CONNECTED.count(30000, threads=1, time_limit=1e9)
    assert CONNECTED.count(4) == 38


def test_networkx_and_sympy_are_optional():
    code = "import sys, liftcount; print(liftcount.tutte([(0, 1)]), {'networkx', 'sympy'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "x set()\n"
