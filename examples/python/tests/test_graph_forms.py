"""Each form of a graph gives the polynomial of the graph that networkx reads from it."""

import random
import warnings

import networkx
import numpy
import pytest

import liftcount

pytestmark = pytest.mark.filterwarnings("error")

LABELS = [lambda k: k, lambda k: "AB"[k % 2] + str(k), lambda k: (k // 2, k % 2), lambda k: frozenset({k, -1})]


def random_neighbours(seed):
    """With loops, isolated vertices, edges that one end or both list, and vertices that are no keys."""
    draw = random.Random(seed)
    vertices = list(map(LABELS[seed % len(LABELS)], range(draw.randint(2, 6))))
    keys = vertices[: len(vertices) - draw.randint(0, 1)]
    neighbours = {a: [b for b in vertices if draw.random() < (0.05 if a == b else 0.35)] for a in keys}
    neighbours[vertices[0]] = list({*neighbours[vertices[0]], vertices[1]})
    return neighbours


@pytest.mark.parametrize("seed", range(40))
def test_neighbours_are_read_as_networkx_reads_them(seed):
    lists = random_neighbours(seed)
    graph, digraph = networkx.Graph(lists), networkx.DiGraph(lists)
    for collect in (list, set, tuple, iter, lambda others: {b: {"weight": 2} for b in others}):
        for polynomial, expected in [
            (liftcount.tutte, graph),
            (liftcount.chromatic, graph),
            (liftcount.nonstrict_chromatic, digraph),
        ]:
            assert polynomial({a: collect(others) for a, others in lists.items()}) == polynomial(expected)
    assert liftcount.chromatic(graph.adj) == liftcount.chromatic(graph)
    assert liftcount.strict_chromatic(digraph.adj) == liftcount.strict_chromatic(digraph)


@pytest.mark.parametrize("seed", range(20))
def test_mappings_from_edges_are_edges(seed):
    graph = networkx.Graph(random_neighbours(seed))
    expected = liftcount.tutte(graph)
    assert liftcount.tutte(graph.edges) == expected
    for value in (0.5, 1, None, "red", numpy.float32(2)):
        assert liftcount.tutte(dict.fromkeys(graph.edges, value)) == expected
    doubled = networkx.MultiGraph([*graph.edges, *graph.edges])
    assert liftcount.tutte(doubled.edges) == liftcount.tutte(doubled) != expected


def test_known_values():
    assert liftcount.chromatic({"US": ["CA", "MX"], "CA": ["US"], "MX": ["US"], "IS": []})(x=3) == 36
    assert liftcount.chromatic(networkx.grid_2d_graph(2, 2).adj)(x=3) == 18
    assert liftcount.chromatic(numpy.array([[0, 1], [1, 2], [2, 0]], dtype=numpy.uint8))(x=3) == 6
    assert liftcount.chromatic({}) == 1


@pytest.mark.parametrize(
    ("graph", "warning", "colourings"),
    [
        ({(0, 1): {}, (1, 2): {}}, "read as edges", 12),
        ({(0, 1): {"weight": 2}, (1, 2): {"weight": 3}}, "read as edges", 12),
        ({(0, 1): [], (1, 2): []}, "read as vertices", 9),
        ({0: [1, 1]}, "count once", 6),
        (networkx.MultiGraph([(0, 1), (0, 1)]).adj, "count once", 6),
    ],
)
def test_a_doubtful_dict_gets_a_warning(graph, warning, colourings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert liftcount.chromatic(graph)(x=3) == colourings
    (only,) = caught
    assert warning in str(only.message) and only.category is liftcount.InputWarning and only.filename == __file__


@pytest.mark.parametrize(
    "graph", [["US", "CA"], [b"US"], "graph.txt", [(0, 1, 2.5)], [0, 1], {"US": "CA"}, {"US": 1}, {0: [1], 1: None}]
)
def test_what_is_no_graph_is_refused(graph):
    with pytest.raises(liftcount.InputError, match="is no edge|must be a list"):
        liftcount.chromatic(graph)
