"""Numbers, symbols and texts keep their meaning on the way in and out."""

import operator
import pickle
import random
from fractions import Fraction

import networkx
import numpy
import pytest
import sympy

import liftcount
from liftcount import Model, Polynomial

CONNECTED = Model("Connected[E]")
ALL_P = Model(r"\forall X: (P(X))")
TRIANGLE = [(0, 1), (1, 2), (2, 0)]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]


def test_a_constant_polynomial_acts_as_its_number():
    draw = random.Random(1)
    points = [0, 1, 2, 3, *(Fraction(draw.randint(-9, 9), draw.randint(1, 3)) for _ in range(12))]
    cases = [(liftcount.chromatic(TRIANGLE, at={"x": x}), x * (x - 1) * (x - 2)) for x in points]
    cases += [(liftcount.chromatic([(0, 0)]), 0), (liftcount.tutte([]), 1)]
    for constant, number in cases:
        for convert in (bool, int, float, hash):
            assert convert(constant) == convert(number)
        for other, value in cases:
            for compare in COMPARISONS:
                expected = compare(number, value)
                assert compare(constant, other) == compare(constant, value) == compare(number, other) == expected
    assert f"{cases[3][0]:.1f} {cases[3][0]:03d} {cases[3][0]}" == "6.0 006 6"
    assert not liftcount.chromatic(TRIANGLE, at={"x": 3}, mod=6)


def test_any_other_polynomial_is_no_number():
    polynomial = liftcount.flow(TRIANGLE)
    assert polynomial and polynomial != 0 and f"{polynomial}" == "x - 1"
    for use in (int, float, "{:.1f}".format, lambda p: p < 1, lambda p: p >= p):
        with pytest.raises(TypeError, match="no number"):
            use(polynomial)


def test_equality_goes_by_terms_and_modulus():
    assert len({liftcount.tutte(TRIANGLE, mod=mod) for mod in (None, 2, 3, 3)}) == 3
    assert len({liftcount.tutte([(0, 1)]), liftcount.tutte([(0, 1)], at={"y": 5})}) == 1
    assert liftcount.tutte([(0, 1)], at={"y": 1}) != liftcount.tutte([(0, 0)], at={"x": 1})


@pytest.mark.parametrize("q", [sympy.Symbol("q", positive=True), sympy.Symbol("q", integer=True), sympy.Dummy("q")])
def test_symbols_come_back_as_they_were_given(q):
    model = CONNECTED.weigh("E", q)
    assert sympy.sympify(model.count(3)) == q**6 + 3 * q**4
    assert sympy.sympify(model.given(r"\forall X: (P(X))").counts([1, 2])[1]) == q**2
    assert sympy.sympify(pickle.loads(pickle.dumps(model.count(2)))) == q**2
    assert sympy.sympify(model.wcp("E", 2)).free_symbols == {q, sympy.Symbol("u")}
    assert sympy.sympify(model.weigh("E", "q").count(2)) == sympy.Symbol("q") ** 2
    assert model.count(3, at={q: 1}) == 4


def test_symbols_are_not_confused():
    model = CONNECTED.given(r"\forall X: (P(X))").weigh("E", sympy.Symbol("q", positive=True))
    with pytest.raises(liftcount.InputError, match="two different symbols"):
        model.weigh("P", sympy.Symbol("q"))
    for name in ("2", "-t", "2*t", "q_{1}"):
        with pytest.raises(liftcount.InputError, match="identifier"):
            model.weigh("P", sympy.Symbol(name))


@pytest.mark.parametrize("kind", [numpy.int8, numpy.uint8])
def test_small_integers_of_numpy_do_not_wrap(kind):
    least, most = numpy.iinfo(kind).min, numpy.iinfo(kind).max
    doubling = ALL_P.weigh("P", kind(2))
    sizes = [most - 1, most, 0, 1]
    assert doubling.counts(numpy.array(sizes, dtype=kind)) == [2**n for n in sizes]
    assert doubling.count(kind(most), mod=kind(most), threads=kind(1)) == 2**most % most
    assert ALL_P.weigh("P", kind(least)).count(3) == least**3
    assert ALL_P.weigh("P", "t").count(3, at={"t": kind(most)}) == most**3
    assert liftcount.chromatic(TRIANGLE)(x=kind(most)) == most * (most - 1) * (most - 2)
    if least < 0:
        with pytest.raises(liftcount.InputError, match="at least 0"):
            doubling.counts(numpy.array([most, least], dtype=kind))


def test_integers_of_any_length_cross_both_ways():
    draw = random.Random(2)
    for bits in (0, 1, 63, 64, 65, 127, 128, 129, 640, *(draw.randrange(5000) for _ in range(10))):
        for number in (1 << bits, 1 - (1 << bits), -(1 << bits) - 1, draw.getrandbits(bits)):
            assert ALL_P.weigh("P", number).count(1) == number


def test_names_as_weights_follow_the_size():
    model = Model(r"\forall X: (P(X) | ~P(X))").given("|P| = n - 1").weigh("P", "s", "t")
    assert [count.terms for count in model.counts(range(1, 5), at={"t": 2})] == [{(n - 1,): 2 * n} for n in range(1, 5)]


@pytest.mark.parametrize("text", ["\forall X: (P(X))", "\neg P(V0)", "P(V0) \rightarrow P(V1)", "P(V0) \vee P(V1)"])
def test_a_lost_backslash_gets_a_hint(text):
    for use in (Model, ALL_P.given, lambda query: ALL_P.probability(query, 2)):
        with pytest.raises(liftcount.InputError, match=r'write r"\.\.\."'):
            use(text)


def test_a_path_gets_a_hint(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("trees", "trees.txt"):
        (tmp_path / name).write_text("Tree[E]")
    for path in ("trees.txt", str(tmp_path / "trees"), "missing.wfomcs", b"models/missing.mln"):
        with pytest.raises(liftcount.InputError, match=r"Model\.read"):
            Model(path)
    with pytest.warns(liftcount.InputWarning, match=r"Model\.read"):
        Model("trees")


@pytest.mark.parametrize("text", ["Connected[E] &", "Connected[E]\r\n\t& &", "P(\0", "(" + "P & " * 2000])
def test_other_errors_get_no_hint(text):
    with pytest.raises(liftcount.InputError) as caught:
        Model(text)
    assert "Model.read" not in str(caught.value) and "Python" not in str(caught.value)


def test_a_notebook_gets_little_latex():
    many = liftcount.tutte(networkx.complete_graph(14))
    shown = many._repr_latex_()
    assert 500 < len(shown) < 2200 < len(many.latex())
    assert many.latex().startswith(shown[1 : shown.index(r" + \cdots")] + " + ")
    assert f"of {len(many.terms)} terms" in shown
    for coefficient in (1 << 10**6, Fraction(1, 1 << 10**6)):
        assert "(0 of 1 terms" in Polynomial(("x",), {(1,): coefficient})._repr_latex_()
    assert liftcount.chromatic([(0, 0)])._repr_latex_() == "$0$"
