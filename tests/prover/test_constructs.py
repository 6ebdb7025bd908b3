"""The prover gives each construct that it accepts the same meaning as CPython and NumPy do.

Each piece of code runs once on arrays of unknown size, and once on arrays of size 2. Its terms are
then worked out for concrete arrays, and compared with what running the code on those gives. In the
code, A is a matrix, u and v are vectors, w is a positive vector, j is an index, and n is the size.
"""

import ast
import inspect
import re

import numpy as np
import pytest

from mifflin import proofs  # noqa: F401 (it registers the conversions)
from mifflin.algorithm import arithmetic, inputs, overflow
from mifflin.prover import expressions, library, statements
from tests.prover.concrete import concrete_world, function_from, on_unknowns, plain

OPERATORS = [
    "(2 - A) * u / w + abs(-v) - +u[j] / 2",
    "u**2, w[j] ** -2, w[j] ** 0.5, 2**3, 1 / 4",
    "A @ u, u @ A, A @ A.T, u @ v, (A * w) @ A.T - np.diag(v)",
    "(u + v) @ A @ (u / w) * (v @ v) - abs(A @ u) @ (A.T @ (A @ v))",
    "u[:j] @ v[:j], A[:, :j] @ u[:j], np.eye(n)[j][::-1] @ A",
    "u < v, u <= v, u > 0, 1 >= u, u == v, u != v",
    "~(u < v), (u < 0) & (v < 0), (u < 0) | (v < 0), (u[j] < 0) & (v[j] < 0)",
    "u[j] < v[j] < w[j], u[j] == v[j] != 0",
    "u[j] or v[j], u[j] and v[j], not u[j], () or 5, [] or 6, not [0]",
    "u[j] if u[j] > v[j] else -v[j]",
    "u[j] is None, None is not u, j in (0, 2), j not in [1]",
    "(u[j], 1) == (v[j], 1), (1, 2) + (3,), [1] + [u[j]], 'a' == 'b'",
    "u[:, None] * v[np.newaxis, :], A + w[:, None], u[:1] * v",
]
INDEXING = [
    "A[j:, :j].T, A[j], A[j][j], A[:, j], u[-1], u[:-1], u[j + 1 :], A[::-1, ::-1]",
    "(u[j], 2, 3)[1:], [4, 5][-1], range(n)[j], [x for x in u][j:], tuple(u)[::-1]",
    "A.shape, A.ndim, A.size, len(A), len(u[j:]), len([x for x in u])",
]
RECORDS = [
    "Pair(u[j]), Pair(second=u, first=1)._replace(first=2), Pair(1, u[j]).gap, Pair(u).scaled()",
    "[Side.LEFT if x < 0 else Side.RIGHT for x in u]",
    """
    sides = [Side.LEFT if x < 0 else Side.RIGHT for x in u]
    side = sides[j]
    return side is Side.LEFT, side is not sides[0], side == "left", side != Side.LEFT
    """,
]
LIBRARY = [
    "min(u), max(u), min(u[j], 1, v[j]), max(u[j + 1 :], default=-9), max(x * x for x in u)",
    "min(zip(u, v), key=lambda p: p[0]), max([Pair(x, -x) for x in u], key=lambda p: p.first)",
    "sum(u), sum(A), sum(u[j:], 5), sum(x * y for x, y in zip(u, v)), sum([]), sum([u[j], 1])",
    "any(u), all(u), any(x > 2 for x in u[j + 1 :]), all(x > 2 for x in u[j + 1 :]), bool(u[j])",
    "list(range(j, n)), list(range(n, j)), tuple(range(n - 1, j, -1)), int(j), list(), [*u, 1]",
    "[i * x for i, x in enumerate(u, 1)], [x for x in reversed(u)], list(map(abs, u))",
    "math.sqrt(w[j]), math.hypot(*u), np.sqrt(w), np.linalg.norm(u), np.abs(u), np.sign(u)",
    "np.any(A), np.all(u), (u > 0).any(), (A == A.T).all(), np.array_equal(u, v)",
    "np.argmin(u), np.argmax(u), u.argmin(), u.argmax(), np.min(A), np.max(u), A.max(), u.min()",
    "u[j + 1 :].max(initial=-1), u[j + 1 :].min(initial=0), np.sum(u), u.sum()",
    "np.maximum(u, v), np.minimum(u, 0), np.clip(A, -w[j], w[j]), u.clip(v, 1), np.where(u, v, 2)",
    "np.dot(A, u), u.dot(v), np.matmul(A, A), np.outer(u, v), np.transpose(A), A.transpose()",
    "np.diag(A), np.diagonal(A), A.diagonal(), np.eye(n, dtype=object), np.identity(n)",
    "np.zeros(n), np.ones((j, n), dtype=u.dtype), np.zeros_like(A), np.ones_like(u, dtype=int)",
    "np.array([x + 1 for x in u]), np.array([(x, 2 * x) for x in u]).T, np.array([u, v])",
    "np.array([x * v for x in u], dtype=np.float64), np.asarray(u), np.copy(u), u.astype(float)",
    "np.square(u), A.clip(min=-1, max=1), int(u[j] < 0), np.empty_like(A).shape",
    "B = A.copy(); B[B > 1] = w[j]; return B",
    "np.atleast_1d(u), np.ravel(u), u.ravel(), np.where(u < 0, 1, -1).astype(u.dtype)",
]
STATEMENTS = [
    """
    B = np.zeros_like(A)
    B[j, :j] = u[:j] / w[:j]
    B[j:, j] = A[j:, j] - B[j:, :j] @ v[:j]
    B[0][0] = B[-1, -1] = 7
    np.fill_diagonal(B[j:, j:], 1)
    return B
    """,
    """
    B = A.copy()
    view, copy, alias = B.T[j], 1 * B[:, j], B
    B[:, j] = u
    view[::-1] += v
    alias *= 2
    B[j, j] /= 4
    B[:, :] = B.T
    return view, copy, B
    """,
    """
    (a, b), [c] = (u[j], v[j]), [1]
    a, b = b, a
    c += a
    d: float = c
    assert w[j] > 0
    if w[j] < 0:
        raise ValueError(f"{w}")
    elif a > b:
        pass
    else:
        d -= 1
    return a, b, d
    """,
    """
    def shifted(x, by=u[j], *, times=1):
        return times * (x + by) + late
    late = 2
    with np.errstate(all="ignore"):
        try:
            return shifted(1), shifted(by=3, x=v, times=2)
        except OverflowError:
            return None
    """,
    """
    items = [1]
    alias = items
    alias += (2,)
    items.extend(u)
    return alias
    """,
    """
    for k in (1, 2, 3, 4):
        if k == 1:
            continue
        if k * w[j] > 5:
            break
    return k
    """,
    """
    while True:
        return u
    """,
    """
    for k in itertools.count(3):
        return k
    """,
]
LOOPS = [
    "[[i - k for k in range(i)] for i in range(n)]",
    "[A[i, k] for i in range(n) for k in range(i) if A[i, k] > 0]",
    "min([Pair(A[i, k], i) for i in range(n) for k in range(i)], key=lambda p: p[0], default=None)",
    """
    B = A.copy()
    for i in range(n):
        B[i, i] = u[i]
        for k in range(i):
            B[i, k] = B[k, i] = A[i, k] * v[k]
    return B
    """,
    """
    y = u.copy()
    for i in reversed(range(j, n)):
        if y[i] < 0:
            continue
        y[i] = 2 * y[i] + i
    return y
    """,
    """
    y = u.copy()
    for i in range(n - 1):
        y[i] = y[i + 1]
    return y
    """,
    """
    y = u.copy()
    for i in range(n):
        for k in range(i):
            y[i] -= A[i, k] * v[k]
    return y
    """,
    """
    y = u.copy()
    for row in A:
        y += row
    return y
    """,
    """
    total, most, least = 1, 0, u[j]
    for x in v:
        if x > 0:
            total += x * x
    for x in v:
        most = max(most, abs(x))
    for x in v:
        if x < least:
            least = x
    return total, most, least
    """,
    """
    points, signs = [], np.zeros(n, dtype=int)
    for i in range(n):
        point = u.copy()
        point[i] += w[i]
        if v[i] <= 0:
            signs[i] = 1
            points.append(Pair(point, Side.LEFT))
        else:
            points.append(Pair(-point, Side.RIGHT))
    return points, signs, points[j].first
    """,
]
CONVERSIONS = [
    "like(u[j], 0.1), like(u[j], v[j]), square_root(w[j]), unboxed(u[j])",
    "make_read_only(u.copy())",
    "finite_array('u', u), is_finite_real(u[j]), is_plain(3), require_finite('u', u)",
    "require_rational_if_sympy(u), CheckedObjective(lambda x: x @ x)(u)",
]
ACCEPTED = OPERATORS + INDEXING + RECORDS + LIBRARY + STATEMENTS + LOOPS + CONVERSIONS
PACKAGE = vars(arithmetic) | vars(inputs) | vars(overflow)


@pytest.mark.parametrize("size", [None, 2], ids=["any n", "n = 2"])
@pytest.mark.parametrize("code", ACCEPTED)
def test_code_means_what_it_does_in_python(code, size):
    function = function_from(code, **PACKAGE)
    worlds = [concrete_world(size or n, seed) for seed, n in enumerate([1, 2, 2, 3, 3, 3])]
    failure, results = on_unknowns(function, worlds, size)
    assert failure == ""
    for world, found in zip(worlds, results, strict=True):
        assert found == [plain(function(**world))]


def test_every_accepted_function_and_kind_of_node_has_a_case():
    functions = [function_from(code) for code in ACCEPTED]
    nodes = [n for f in functions for n in ast.walk(ast.parse(inspect.getsource(f.__code__)))]
    names = [ast.unparse(node) for node in nodes if isinstance(node, ast.Name | ast.Attribute)]
    used = [eval(name, functions[0].__globals__) for name in names if is_library_name(name)]
    assert [f for f in library.FUNCTIONS if not any(f is other for other in used)] == []

    rules = inspect.getsource(expressions) + inspect.getsource(statements)
    kinds = set(re.findall(r"ast\.([A-Z]\w+)", rules)) - {"Yield"}  # the loop's theorems use that
    assert kinds - {type(node).__name__ for node in nodes} == set()
    assert set(library.METHODS.split()) <= {getattr(node, "attr", None) for node in nodes}


def is_library_name(name):
    return (
        name.startswith(("np.", "math.", "itertools.")) and "(" not in name
    ) or name in __builtins__


# Each piece of code, with the construct in it that the prover's message must name.
REFUSED = [
    ("~(u[j] < 0)", "~(u[j] < 0)"),
    ("~True", "~True"),
    ("(u[j] < 0) + (v[j] < 0)", "(u[j] < 0) + (v[j] < 0)"),
    ("(j == 20) is True", "(j == 20) is True"),
    ("u is v", "u is v"),
    ("j // 2", "j // 2"),
    ("j % 2", "j % 2"),
    ("float(u[j])", "float(u[j])"),
    ("int(u[j])", "int(u[j])"),
    ("isinstance(u[j], float)", "isinstance"),
    ("np.linalg.inv(A)", "np.linalg.inv"),
    ("np.max(A, axis=0)", "np.max(A, axis=0)"),
    ("np.zeros(n, dtype=np.float32)", "np.float32"),
    ("u[::2]", "u[::2]"),
    ("u[u > 0]", "u[u > 0]"),
    ("1 if u else 0", "1 if u else 0"),
    ("{j: 1}", "{j: 1}"),
    ("[1] * n", "[1] * n"),
    ("[1] == [1]", "[1] == [1]"),
    ("(k := j)", "(k := j)"),
    ("STATE[0]", "STATE"),
    ("u[j + 1]", "u[j + 1]"),
    ("u[: n + 1]", "u[:n + 1]"),
    ("u[j - 1]", "u[j - 1]"),
    ("u + v[1:]", "u + v[1:]"),
    ("u[1:].max()", "u[1:].max()"),
    ("w / u", "w / u"),
    ("u[j] ** 0.5", "u[j] ** 0.5"),
    ("u[j] = 1; return u", "u[j]"),
    ("y = np.where(u < 0, 1, -1); y[j] = u[j]; return y", "y[j]"),
    ("y = np.zeros(n, dtype=int); y[j] = u[j]; return y", "y[j]"),
    ("g = (x for x in u); return sum(g), sum(g)", "sum(g)"),
    ("g = (x for x in u)\nreturn [sum(g) for x in v]", "[sum(g) for x in v]"),
    ("[k for k in itertools.count()]", "[k for k in itertools.count()]"),
    ("y = A.copy()[0, ::-1]; np.ravel(y)[0] = 1; return y", "np.ravel(y)[0]"),
    ("while w[j] > 2: pass\nreturn 1", "while w[j] > 2:"),
    ("np.any(x > 0 for x in u)", "np.any((x > 0 for x in u))"),
    ("np.array_equal(u, 0)", "np.array_equal(u, 0)"),
    ("np.maximum(u, v, u.copy())", "np.maximum(u, v, u.copy())"),
    ("Pair(*u)", "Pair(*u)"),
    ("sum(A[:j])", "sum(A[:j])"),
    ("np.array([u for _ in range(j)])", "np.array([u for _ in range(j)])"),
    ("y = np.array([max(0, -x) for x in w]); y[0] = 0.5; return y", "y[0]"),
    (
        "y = u.copy(); np.asarray(y, dtype=object)[0] = 1; return y",
        "np.asarray(y, dtype=object)[0]",
    ),
    ("B = A.copy(); np.fill_diagonal(B, B[0]); return B", "np.fill_diagonal(B, B[0])"),
    ("ys = []; ys.extend(x for x in (1, 1) if x not in ys); return ys", "x not in ys"),
    (
        "ys = []; return any(ys.append(x) or 1 for x in (1, 2))",
        "any((ys.append(x) or 1 for x in (1, 2)))",
    ),
    ("c = itertools.count()\nfor k in c: return k", "for k in c:"),
    ("global STATE; return 1", "global STATE"),
    ("import sys; return 1", "import sys"),
    ("if n > 20: raise ValueError\nreturn 1", "raise ValueError"),
    ("try: return 1\nexcept ValueError: pass", "try:"),
    ("for x in (y for y in u): pass\nreturn 1", "for x in (y for y in u):"),
    ("for x in u:\n  if x < 0: break\nreturn 1", "for x in u:"),
    ("for x in u: last = x\nreturn last", "last"),
    ("y = u.copy()\nfor i in range(1, n): y[i] = y[i - 1]\nreturn y", "for i in range(1, n):"),
    ("y = u.copy()\nfor x in v: y[0] = x\nreturn y", "for x in v:"),
    ("y = u.copy()\nfor x in v: y[0] += y[0]\nreturn y", "for x in v:"),
    ("y = u\nfor x in v: y = y + x\nreturn y", "y"),
    ("ys = []\nfor x in v: ys.append(len(ys))\nreturn ys", "for x in v:"),
    (
        "ys, y = [], u.copy()\nfor i in range(n):\n  y[i] = 0\n  ys.append(y)\nreturn ys",
        "for i in range(n):",
    ),
    ("return [f() for f in [lambda: x for x in u]]", "[lambda: x for x in u]"),
]


@pytest.mark.parametrize(("code", "construct"), REFUSED)
def test_other_code_is_refused_with_its_file_line_and_construct(code, construct):
    function = function_from("\n" + code if "\n" in code else code, STATE=np.zeros(1))
    failure, _ = on_unknowns(function, [])
    file, line, shown = re.match("(.+), line ([0-9]+), at `(.+)`: .", failure).groups()
    assert (file, shown) == (function.__code__.co_filename, construct)
    lines = inspect.getsource(function.__code__).splitlines()
    assert re.sub("[ ()]", "", construct) in re.sub("[ ()]", "", lines[int(line) - 1])


def test_source_that_is_not_the_loaded_code_is_refused():
    function = function_from("1")
    function.__code__ = function.__code__.replace(co_consts=(None, 2), co_name="other")
    assert "as loaded" in on_unknowns(function, [])[0]
