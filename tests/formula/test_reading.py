"""Each formula is read as the right function, or is refused with a message that says why."""

import math
import unicodedata
from contextlib import suppress
from math import cos, e, exp, log, pi, sin, sqrt

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from mifflin.formula import FormulaError, read_formula
from mifflin.formula.latex import COMMANDS

x, y = 0.7, 1.9
ROSENBROCK = 100 * (y - x**2) ** 2 + (1 - x) ** 2
VALUES = {
    "100*(y-x^2)^2 + (1-x)^2": ROSENBROCK,
    "100 * (y - x**2)**2 + (1 - x)**2": ROSENBROCK,
    "100(y − x²)² + (1 − x)²": ROSENBROCK,
    "f(x, y) = 100·(y–x²)²+(1–x)²": ROSENBROCK,
    "z = 100[y - x^2]^2 + {1 - x}^2;": ROSENBROCK,
    "100.*(x2-x1.^2).^2 + (1-x1).^2": ROSENBROCK,
    "f(x) = 100(x₂ − x₁²)² + (1 − x₁)²": ROSENBROCK,
    "100*(x[1] - x[0]**2)**2 + (1 - x[0])**2": ROSENBROCK,
    r"$100\left(x_{2}-x_{1}^{2}\right)^{2}+\left(1-x_1\right)^2$": ROSENBROCK,
    "\ufeff100(𝑦−𝑥²)²\u00a0+\u200b\n\t（１－𝑥）²\r\n": ROSENBROCK,
    "xy + y²/2 + x⁴ + y⁴": x * y + y**2 / 2 + x**4 + y**4,
    "x + y + 3xy^2": x + y + 3 * x * y**2,
    "(1.5 - x + xy^2)^2": (1.5 - x + x * y**2) ** 2,
    "x1x2^2": x * y**2,
    "a + b + ab": x + y + x * y,
    "minimize (x - 1)^2": (x - 1) ** 2,
    "min x^2": x**2,
    "min (x, y)": x,
    "gamma² + x": x**2 + y,
    "f(x, y) = (xy - 1)^2": (x * y - 1) ** 2,
    "x^2y + 2x y": x**2 * y + 2 * x * y,
    "x(1 - x)(y + 2)^2": x * (1 - x) * (y + 2) ** 2,
    "-x^2": -(x**2),
    "2^-x": 2**-x,
    "x^y^2": x ** (y**2),
    "x - y - 1": (x - y) - 1,
    "x/y/2*3": ((x / y) / 2) * 3,
    "x*-y - -1": -x * y + 1,
    "x⁻¹ + y¹⁰ + eˣ": 1 / x + y**10 + exp(x),
    "1.5×10⁻³ x ÷ y": 1.5e-3 * x / y,
    "2e-3x + .5E+1 + 2e": 2e-3 * x + 5 + 2 * e,
    "xe^-x + x": x * exp(-x) + x,
    "e^(2x) + e^x sin(x)": exp(2 * x) + exp(x) * sin(x),
    "½x² + (1/2)y": x**2 / 2 + y / 2,
    "x ln(x) + log(y) + log10(y) + log₂(y)": x * log(x) + log(y) + math.log10(y) + math.log2(y),
    "x - 0.01·ln x": x - 0.01 * log(x),
    "sin x cos y": sin(x) * cos(y),
    "sin^2(x) + cos² y + sin(x)^3": sin(x) ** 2 + cos(y) ** 2 + sin(x) ** 3,
    "sin x^2": sin(x**2),
    "cos(2πx) + 2pi y": cos(2 * pi * x) + 2 * pi * y,
    "√(x+y) + 2√x": sqrt(x + y) + 2 * sqrt(x),
    "|x - 1| + 2|y - |x|| + ||x| - y|": abs(x - 1) + 3 * abs(y - x),
    "max(x, y, 1) + min(x,y) + hypot(x, y)": y + x + math.hypot(x, y),
    "np.exp(-x**2) + math.sin(np.pi*y) + pow(x, 3)": exp(-(x**2)) + sin(pi * y) + x**3,
    "Sin[x] + Log[2] y": sin(x) + log(2) * y,
    r"\frac{x+1}{2y}\cdot\sin{x}": (x + 1) / (2 * y) * sin(x),
    r"\sqrt[3]{x} + \frac{1}{2}y + \log_{10}(y)": x ** (1 / 3) + y / 2 + math.log10(y),
    "gamma(x) + erf(y)": math.gamma(x) + math.erf(y),
    "(alpha - 1)^2 + gamma": (x - 1) ** 2 + y,
    r"x^2 \quad + \qquad \mathrm{e}y \div 2\quad": x**2 + e * y / 2,
    r"\gamma(x - 1)^2 + \Gamma(x)": x * (y - 1) ** 2 + math.gamma(y),
    r"\operatorname{sin}\varphi_1 + \log_2\varphi_{2}": sin(x) + math.log2(y),
    "sin\N{FUNCTION APPLICATION}a\N{INVISIBLE PLUS}b": sin(x) + y,
    "xᵢ - xₙ": x - y,
    "=1 - A1^2 + LOG10(B1) - LN(B1)^2": 1 - x**2 + math.log10(y) - log(y) ** 2,
    "Math.E^x + 1.5e−3": exp(x) + 1.5e-3,
    "(2d-3)^2 + d": (2 * x - 3) ** 2 + x,
    "2x10^2 + x9": 2 * y**2 + x,
    "E^2 x + sin (3)": x**2 * y + sin(3),
    "width height": x * y,
    r"{\displaystyle f(x,y)=x^{2}+y^{2}}": x**2 + y**2,
    r"{\displaystyle x}^{2} - {y}": x**2 - y,
    "minimize\nx^2 -\n(y\n+ 1\n)\n* 2": x**2 - (y + 1) * 2,
    "$x1$ + $x2$": x + y,
    "f(y, x) = x - y": y - x,
    "f(e, cost) = e^2 + cost": x**2 + y,
}


def value_of(formula):
    """Its value when the first variable is x, and the second, if it has one, is y."""
    return formula(np.array([x, y][: len(formula.variables)]))


@pytest.mark.parametrize(("text", "expected"), VALUES.items())
def test_a_formula_has_the_value_of_the_same_arithmetic_in_python(text, expected):
    formula = read_formula(text)
    assert value_of(formula) == pytest.approx(expected, rel=1e-14)
    assert value_of(read_formula(str(formula))) == value_of(formula), "its printed form must agree"


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("y + x", "x y"),
        ("f(g, f) = f + g", "g f"),
        ("x10 + x2 + x1", "x1 x2 x10"),
        ("width*height + h", "h height width"),
        ("(mu - 1)^2 + m", "m mu"),
        ("θ² + λ", "θ λ"),
        ("lambda + I + E + N", "E I N lambda"),
        ("f(b, a, c) = a + b", "b a c"),
    ],
)
def test_the_variables_and_their_order(text, variables):
    assert read_formula(text).variables == tuple(variables.split())


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1/2x", "/(2*x) or /2*x"),
        ("y/2(x+1)", "/(2*(x + 1)) or /2*(x + 1)"),
        ("e^2x", "e^(2*x) or e^2*x"),
        ("e^-2x", "e^(-2*x) or e^-2*x"),
        ("x + y + e^xy", "e^(x*y) or e^x*y"),
        ("x^1/2", "x^(1/2)"),
        ("sin 2x", "sin(2*x) or sin(2)*x"),
        (r"\cos 2\pi x", "cos(2*pi*x) or cos(2)*pi*x"),
        ("sin^2 2x cos y", "(sin(2*x)^2) or"),
        ("x^2 −\n− 2x", "repeat the sign"),
        ("x^2\ny^2", "+ for a sum, or * for a product"),
        ("(x - 1)\r\n\r\n(y - 2)", "+ for a sum"),
        ("√x/2", "sqrt(x)/2"),
        ("sin^-1(x)", "asin"),
        ("sinx + 1", "sin(x)"),
        ("x^2 + dx", "d*x"),
        ("xlnx", "x*ln(x)"),
        ("x_1 + x1", "in one way"),
        ("log(x, 2)", "ln(a)/ln(b)"),
        ("1½x", "+ or *"),
        (r"2\frac{1}{2}x", "+ or *"),
        ("x(1)^2 + x(2)^2", "x1 for an element of x, or x*(1)"),
        ("f(x) = 2x(1)", "x1 for an element of x, or x*(1)"),
        ("theta{2} + theta", "theta2 for an element"),
        ("x[-1] + x", "x*(-1)"),
        *(
            (f"x + 1.5{power}", "1.5e-3 for the number, or 1.5*")
            for power in (" e-3", "e -3", "e − 3", " E-3", "e{-3}", "d-3", "x10^-3", " x10⁻³")
        ),
        ("=log(A1)", "log10 for a spreadsheet's LOG, or ln"),
        ("LOG(A1)", "log10 for a spreadsheet's LOG, or ln"),
        ("=ATAN2(A1, B1)", "arctan2(y, x)"),
        ("=EXP(-A1^2)", "-(A1^2) or (-A1)^2"),
        ("=A1^2^3", "A1^(2^3) or (A1^2)^3"),
        ("x.^2.^3", "x^(2^3) or (x^2)^3"),
        ("x⁴^3", "x^(4^3) or (x^4)^3"),
        ("(x - 1)^2   (2.1)", "equation's number"),
        ("E^(-x^2)", "write e"),
        ("lg x", "no such function"),
        ("log_e x", "no such function"),
        ("θ + theta", "in one way"),
        ("x + \N{CYRILLIC SMALL LETTER HA}", "in one way"),
    ],
)
def test_an_ambiguity_is_refused_with_advice_on_how_to_write_it(text, advice):
    with pytest.raises(FormulaError, match="ambiguous") as caught:
        read_formula(text)
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "empty"),
        ("f(x) =", "empty"),
        ("x +", "incomplete"),
        ("(x - 1", "never closed"),
        ("(x - 1]", "unbalanced"),
        ("x * / y", "unexpected /"),
        ("(x - 1)2", "missing before the 2"),
        ("1,5x", "decimal sign"),
        ("x^2 = 4", "equation"),
        ("x = cos(x)", "equation"),
        ("sec - x", "sec is a function"),
        ("x!", "'!'"),
        ("sqr(x)", "^sqr is not a known function(?!.*sqrt)"),
        ("sind(x)", "^sind is not a known function(?!.*sin)"),
        ("=($B$1-1)^2", r"\$ in \$B\$1 has no meaning here: write B1"),
        ("=1+$B1", "write B1"),
        ("g(x) + x", "g is not a known function"),
        ("x(i)^2", "element of a vector"),
        ("sqr(2)x", "not a known function"),
        ("xˆ2", r"for a power, write \^"),
        ("xᵢ₊₁", "subscript"),
        ("2₁₀x", "subscript"),
        (r"x^2 \quad (3)", "quad has no meaning"),
        (r"\operatorname{trace} x", "trace has no meaning"),
        (r"\min_x x^2", "no subscript"),
        (r"x \le 1", "inequality"),
        ("math.tau*x", "no meaning"),
        ("maximize -x^2", "to maximise"),
        ("xsin(x)", r"x\*sin"),
        ("sin(x, y)", "takes 1 argument"),
        ("max(x)", "two or more"),
        ("f(x) = x + y", "y is not among"),
        ("f(x, x) = x", "twice"),
        (r"\sqrt[4]{x}", "no meaning"),
        ("x + ln(-1)", "no real value"),
        ("inf*x", "not a finite number"),
        ("x + 1/0", "infinite"),
        ("x + 9^9^9^9", "too large"),
        ("x^9^9", "exponent"),
        ("1e999 x", "too large"),
        ("1e-999 x", "too small"),
        ("gamma(1000) x", "too large"),
        pytest.param("9" * 4000 + "x", "too large", id="digits"),
        pytest.param("x+" * 2500 + "x", "too long", id="length"),
        pytest.param("(" * 101 + "x" + ")" * 101, "too deeply", id="brackets"),
        pytest.param("-" * 4000 + "x", "too deeply", id="signs"),
        pytest.param("x^" * 2000 + "x", "too deeply", id="tower"),
        pytest.param("+".join(f"x{i}" for i in range(101)), "101 variables", id="variables"),
    ],
)
def test_a_refusal_names_its_cause_in_one_short_line(text, cause):
    with pytest.raises(FormulaError, match=cause) as caught:
        read_formula(text)
    assert "\n" not in str(caught.value) and len(str(caught.value)) < 200


def test_formulas_at_the_limits_are_read():
    assert read_formula("x+" * 2499 + "x")(np.ones(1)) == 2500
    assert read_formula("abs(" * 100 + "x" + ")" * 100)(-np.ones(1)) == 1
    assert read_formula("+".join(f"x{i}^1000" for i in range(100)))(np.ones(100)) == 100


@pytest.mark.parametrize(
    "code", ["open('{}', 'w')", "__import__('pathlib').Path('{}').touch()", "x + exec('{}')"]
)
def test_code_is_not_run(code, tmp_path):
    with pytest.raises(FormulaError):
        read_formula(code.format(tmp_path / "made"))
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ln(x)", math.nan),
        ("sqrt(x)^2", math.nan),
        ("x^0.5", math.nan),
        ("max(1, ln(x))", math.nan),
        ("1/(x + 2)", math.inf),
        ("exp(-1000x)", math.inf),
        ("x^3 + cbrt(4x)", -10),
    ],
)
def test_outside_its_domain_a_formula_is_nan_or_inf_with_no_warning(text, expected):
    np.testing.assert_equal(read_formula(text)(np.array([-2.0])), expected)


def test_nothing_but_a_letter_gets_into_a_name():
    for character in map(chr, [*range(0x80, 0x400), *range(0x1D00, 0x2500)]):
        if unicodedata.category(character) not in ("Lu", "Ll", "Lo"):
            with suppress(FormulaError):
                names = read_formula(f"Q{character}").variables
                is_variant = unicodedata.decomposition(character).startswith(("<sub>", "<font>"))
                assert "Q" in names or is_variant, character


@given(st.from_regex(r"[a-zA-Z]{1,9}", fullmatch=True))
def test_an_unknown_latex_command_never_becomes_a_name(name):
    assume(name not in COMMANDS)
    with pytest.raises(FormulaError, match="LaTeX command"):
        read_formula(rf"x + 2\{name} y")


# Fragments from which random formulas are made.
PIECES = [*"xy2e.+-*/^()|,=²½ []{}\\_é٣", "sin", "max", "pi", "gamma", r"\frac", "f(x)=", "**"]


@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | st.text(), min_size=20)
)
def test_any_text_is_refused_or_agrees_with_its_printed_form(texts):
    for text in texts:
        try:
            formula = read_formula(text)
        except FormulaError:
            continue
        point = np.linspace(0.3, 1.3, len(formula.variables))
        if formula.variables:
            np.testing.assert_equal(read_formula(str(formula))(point), formula(point), text)
